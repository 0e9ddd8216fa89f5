/** The entry point, events and jobs. */
import { hasMacPools } from "../../core/definitions/mac-pools.js";
import type { Job } from "../../core/model.js";
import type { Fields } from "../../xml/write.js";
import type { Call, Reply, Routes } from "../call.js";
import { resource, softwareVersion, status } from "../render/common.js";
import { readable } from "./collection.js";
import { EVENT_ROUTES } from "./events.js";

const SEARCHABLE = [
  "clusters",
  "datacenters",
  "events",
  "hosts",
  "networks",
  "users",
  "groups",
  "vms",
  "templates",
  "storagedomains",
];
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

const renderJob = (call: Call, { id, description, time }: Job): Fields =>
  resource(call, "jobs", id, {
    description,
    status: status(call, call.api === 3 ? "FINISHED" : "finished"),
    start_time: time.toISOString(),
    end_time: time.toISOString(),
  });

export const ENGINE_ROUTES: Routes = {
  "GET ": entryPoint,
  ...EVENT_ROUTES,
  ...readable({
    path: "jobs",
    item: "job",
    items: ({ world }) => world.journal.jobs,
    render: renderJob,
    search: { correlation_id: ({ correlationId }) => correlationId },
  }),
};
