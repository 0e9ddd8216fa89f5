/** Running VMs, with no more than where they run and which of them is the engine. */
import type { Host, Named } from "../../core/model.js";
import type { World } from "../../core/world.js";
import type { Routes } from "../call.js";
import { hostReference, reference, resource, status } from "../render/common.js";
import { readable } from "./collection.js";

interface RunningVm extends Named {
  readonly host: Host;
  readonly origin: string;
}

const vmsOf = ({ engineVm, hosts, release }: World): RunningVm[] => [
  ...(engineVm ? [{ ...engineVm, origin: release.version < 4 ? "hosted_engine" : "managed_hosted_engine" }] : []),
  ...hosts.flatMap((host) => host.vms.map(({ id, name }) => ({ id, name, host, origin: "ovirt" }))),
];

export const VM_ROUTES: Routes = readable<RunningVm>({
  path: "vms",
  item: "vm",
  items: ({ world }) => vmsOf(world),
  render: (call, { id, name, host, origin }) =>
    resource(call, "vms", id, {
      name,
      status: status(call, "up"),
      host: hostReference(call, host),
      cluster: reference(call, "clusters", host.cluster.id),
      origin,
    }),
  search: {
    name: ({ name }) => name,
    host: ({ host }) => host.name,
    "host.name": ({ host }) => host.name,
    cluster: ({ host }) => host.cluster.name,
    status: () => "up",
  },
});
