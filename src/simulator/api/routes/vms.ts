/** VMs and templates, with no more than where they are, whether they can move, and which profiles their NICs use. */
import type { Guest, GuestNic, Host, Named, Vm } from "../../core/model.js";
import type { SearchFields } from "../../core/search.js";
import type { World } from "../../core/world.js";
import type { Fields } from "../../xml/write.js";
import { type Call, idAt, itemOf, type Routes, versionOf } from "../call.js";
import { hostReference, links, reference, resource, status } from "../render/common.js";
import { collectionPath, readable } from "./collection.js";

interface ListedVm extends Guest {
  readonly host?: Host;
  readonly origin: string;
  readonly pinned?: Vm["pinned"];
}

const BLANK_TEMPLATE: Guest = { id: "00000000-0000-0000-0000-000000000000", name: "Blank", nics: [] };

/** With `id`, other running VMs are left out, since a list that embeds NICs asks once for each VM. */
function vmsOf({ engineVm, hosts, stoppedVms, release }: World, id?: string): ListedVm[] {
  const isWanted = (vm: Vm): boolean => id === undefined || vm.id === id;
  const origin = release.version < 4 ? "hosted_engine" : "managed_hosted_engine";
  return [
    ...(engineVm ? [{ ...engineVm, nics: [], origin }] : []),
    ...hosts.flatMap((host) =>
      host.vms.filter(isWanted).map((vm) => ({ ...vm, host, cluster: host.cluster, origin: "ovirt" })),
    ),
    ...stoppedVms.map((vm) => ({ ...vm, pinned: vm.placement?.pinned, origin: "ovirt" })),
  ];
}

const templatesOf = (world: World): Guest[] => [BLANK_TEMPLATE, ...world.templates];

/** The engine's own VM is moved by its agents, so the engine calls it `user_migratable`. */
function placementPolicy(call: Call, { host, placement, pinned, origin }: ListedVm): Fields {
  const movable = origin === "ovirt" && !pinned ? "migratable" : "user_migratable";
  const affinity = pinned === true ? "pinned" : movable;
  const chosen = placement?.host ?? (pinned === true ? host : undefined);
  if (!chosen || !call.world.host(chosen.id)) return { affinity };
  const only = hostReference(call, chosen);
  if (call.api === 4) return { affinity, hosts: { host: only } };
  return { hosts: versionOf(call) >= 3.6 ? { host: only } : undefined, host: only, affinity };
}

const renderVm = (call: Call, vm: ListedVm): Fields =>
  resource(call, "vms", vm.id, {
    name: vm.name,
    link: links(call, `vms/${vm.id}`, ["nics"]),
    status: status(call, vm.host ? "up" : "down"),
    // The schema of 3.6 moved the host behind what a VM shares with a template.
    ...(versionOf(call) < 3.6 && { host: undefined }),
    cluster: vm.cluster && reference(call, "clusters", vm.cluster.id),
    origin: vm.origin,
    ...(vm.host && { host: hostReference(call, vm.host) }),
    placement_policy: placementPolicy(call, vm),
  });

const renderTemplate = (call: Call, { id, name, cluster }: Guest): Fields =>
  resource(call, "templates", id, {
    name,
    link: links(call, `templates/${id}`, ["nics"]),
    status: status(call, "ok"),
    cluster: cluster && reference(call, "clusters", cluster.id),
  });

const nicRoutes = (owner: "vm" | "template", guests: (world: World, id: string) => readonly Guest[]): Routes =>
  readable<GuestNic>({
    path: `${owner}s/*/nics`,
    item: "nic",
    items: (call) => itemOf(call, 0, guests(call.world, idAt(call, 0))).nics,
    render: (call, { id, name, network, profile, mac }) =>
      resource(call, collectionPath(call), id, {
        name,
        [owner]: reference(call, `${owner}s`, idAt(call, 0)),
        network: call.api === 3 ? network && reference(call, "networks", network.id) : undefined,
        linked: true,
        interface: "virtio",
        mac: mac && { address: mac },
        plugged: true,
        vnic_profile: profile && reference(call, "vnicprofiles", profile.id),
      }),
  });

const GUEST_FIELDS: SearchFields<Guest> = {
  name: ({ name }) => name,
  cluster: ({ cluster }) => cluster?.name,
  datacenter: ({ cluster }) => cluster?.dataCenter?.name,
  "vnic.network_name": ({ nics }) => nics.flatMap(({ network }) => network?.name ?? []),
};

export const HOST_DEVICE_ROUTES: Routes = readable<Named>({
  path: "vms/*/hostdevices",
  item: "host_device",
  items: (call) => itemOf(call, 0, vmsOf(call.world)).placement?.hostDevices ?? [],
  render: (call, { id, name }) => resource(call, collectionPath(call), id, { name }),
});

export const VM_ROUTES: Routes = {
  ...readable<ListedVm>({
    path: "vms",
    item: "vm",
    items: ({ world }) => vmsOf(world),
    render: renderVm,
    search: {
      ...GUEST_FIELDS,
      host: ({ host }) => host?.name,
      "host.name": ({ host }) => host?.name,
      status: ({ host }) => (host ? "up" : "down"),
    },
  }),
  ...readable<Guest>({
    path: "templates",
    item: "template",
    items: ({ world }) => templatesOf(world),
    render: renderTemplate,
    search: GUEST_FIELDS,
  }),
  ...nicRoutes("vm", vmsOf),
  ...nicRoutes("template", templatesOf),
};
