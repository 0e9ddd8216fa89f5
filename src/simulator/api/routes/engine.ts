/** The entry point, events and jobs. */
import { hasMacPools } from "../../core/definitions/mac-pools.js";
import type { EngineEvent, Job } from "../../core/model.js";
import type { Fields } from "../../xml/write.js";
import { type Call, parameter, type Reply, type Routes } from "../call.js";
import { hostReference, resource, softwareVersion, status, when } from "../render/common.js";
import { readable } from "./collection.js";

const SEARCHABLE = ["clusters", "datacenters", "events", "hosts", "networks", "users", "groups", "vms", "templates"];
const UNSEARCHABLE = ["roles", "tags", "jobs", "vnicprofiles"];
const ONLY_IN_V4 = ["networkfilters", "openstacknetworkproviders"];

function entryPoint(call: Call): Reply {
  const { release, hosts } = call.world;
  const v3 = call.api === 3;
  const link = (rel: string, suffix = ""): Fields => ({
    "@href": `${call.base}/${rel}${suffix}`,
    "@rel": suffix ? `${rel}/search` : rel,
  });
  const active = hosts.filter((host) => host.status === "up").length;
  const { full } = release.product;
  const fields = {
    link: [
      ...SEARCHABLE.flatMap((rel) => [link(rel), link(rel, "?search={query}")]),
      ...[...UNSEARCHABLE, ...(v3 ? ["capabilities"] : ONLY_IN_V4)].map((rel) => link(rel)),
      hasMacPools(call.world) ? link("macpools") : undefined,
    ],
    product_info: {
      name: "oVirt Engine",
      vendor: "ovirt.org",
      version: softwareVersion(call, { ...release.product, full: v3 ? undefined : full }),
      full_version: v3 ? full : undefined,
    },
    summary: { hosts: v3 ? { total: hosts.length, active } : { active, total: hosts.length } },
    time: call.world.now().toISOString(),
  };
  return { root: "api", fields };
}

const renderEvent = (call: Call, { id, description, code, severity, time, correlationId, host }: EngineEvent): Fields =>
  resource(call, "events", id, {
    description,
    code,
    severity,
    time: time.toISOString(),
    correlation_id: correlationId,
    host: host && { ...hostReference(call, host), name: call.api === 4 ? host.name : undefined },
    origin: "oVirt",
    ...when(call.api === 4, { index: id }),
  });

const renderJob = (call: Call, { id, description, time }: Job): Fields =>
  resource(call, "jobs", id, {
    description,
    status: status(call, call.api === 3 ? "FINISHED" : "finished"),
    start_time: time.toISOString(),
    end_time: time.toISOString(),
  });

export const ENGINE_ROUTES: Routes = {
  "GET ": entryPoint,
  ...readable<EngineEvent>({
    path: "events",
    item: "event",
    items: (call) => {
      const from = Number(parameter(call, "from")) || 0;
      return call.world.journal.events.filter(({ id }) => Number(id) > from).reverse();
    },
    render: renderEvent,
    search: {
      "host.name": ({ host }) => host?.name,
      event_host: ({ host }) => host?.name,
      correlation_id: ({ correlationId }) => correlationId,
      type: ({ code }) => code,
      severity: ({ severity }) => severity,
      message: ({ description }) => description,
      time: ({ id }) => Number(id),
    },
  }),
  ...readable({
    path: "jobs",
    item: "job",
    items: ({ world }) => world.journal.jobs,
    render: renderJob,
    search: { correlation_id: ({ correlationId }) => correlationId },
  }),
};
