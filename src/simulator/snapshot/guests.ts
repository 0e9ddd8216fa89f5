/** The VMs, templates and iSCSI bonds of a snapshot. */
import type { Guest, GuestNic, Host, VnicProfile } from "../core/model.js";
import { lookUp } from "../core/world.js";
import { indexOf, type Loading } from "./loading.js";
import type { StoredDependent, StoredVm } from "./stored.js";

type Profiles = ReadonlyMap<string, VnicProfile>;

/** The simulator has this template already, in no cluster. */
const BLANK = "Blank";

const keyOf = ({ name, clusterId }: StoredDependent | StoredVm): string => JSON.stringify([clusterId, name]);

/** A snapshot lists profiles and addresses apart, since an interface may lack either. */
function nicsOf({ world }: Loading, profiles: Profiles, stored: StoredDependent | undefined): GuestNic[] {
  const { profileIds = [], macs = [] } = stored ?? {};
  return Array.from({ length: Math.max(profileIds.length, macs.length) }, (_, index) => {
    const profile = profiles.get(profileIds[index] ?? "");
    return { id: world.newSideId(), name: `nic${index + 1}`, profile, network: profile?.network, mac: macs[index] };
  });
}

function loadRunning(loading: Loading, host: Host, vm: StoredVm, nics: readonly GuestNic[]): void {
  const { world } = loading;
  const { name } = vm;
  const id = world.newSideId();
  if (vm.isEngine) {
    world.engineVm = { id, name, cluster: host.cluster, host };
    if (nics.length === 0) return;
    for (const path of ["vms.nics", "dependents"]) loading.note(path, name, "The engine's own VM has no interface.");
    return;
  }
  const stored = vm.nics.map(({ networkId }) => networkId).sort();
  const served = nics.flatMap(({ network }) => network?.id ?? []).sort();
  loading.compare("vms.nics", name, stored, served, "Every interface of a VM is plugged in.");
  const networks = nics.flatMap(({ network }) => (network && !network.provider ? network.name : []));
  host.vms = [...host.vms, { id, name, nics, networks, pinned: vm.pinned ?? false }];
}

function stoppedOf(loading: Loading, stored: StoredDependent, nics: readonly GuestNic[]): Guest {
  const { world, facts } = loading;
  const { name, kind, macs, running } = stored;
  if (running) loading.note("dependents.running", name, "A VM that is on no host is down.");
  const placed = kind === "VM" ? facts.placedVms?.find((vm) => vm.name === name) : undefined;
  const host = placed && world.host(placed.hostId);
  const isPinned = placed?.cause === "pinned";
  const hostDevices = isPinned ? [] : [{ id: world.newSideId(), name: "pci_0000_00_1f_0" }];
  const cluster = lookUp(world.clusters, { id: stored.clusterId ?? "" });
  return {
    id: world.newSideId(),
    name,
    cluster,
    macs,
    nics,
    placement: host && { host, pinned: isPinned, hostDevices },
  };
}

function loadIscsiBond(loading: Loading, { name, networkIds = [] }: StoredDependent): void {
  const { world } = loading;
  const networks = networkIds.map(indexOf(world.networks, "network"));
  const home = networks[0]?.dataCenter ?? world.dataCenters[0];
  home?.iscsiBonds.push({ id: world.newSideId(), name, networks });
}

function comparePlacements(loading: Loading): void {
  const { world, facts } = loading;
  const served = new Set([
    ...world.hosts.flatMap(({ id, vms }) => vms.flatMap(({ name, pinned }) => (pinned ? `${id} ${name}` : []))),
    ...world.stoppedVms.map(({ name, placement }) => `${placement?.host.id} ${name}`),
  ]);
  const stored = new Set(facts.placedVms?.map(({ hostId, name }) => `${hostId} ${name}`));
  const strays = [
    ...(facts.placedVms ?? []).filter(({ hostId, name }) => !served.has(`${hostId} ${name}`)),
    ...(facts.vms ?? []).filter(({ hostId, name, pinned }) => pinned && !stored.has(`${hostId} ${name}`)),
  ];
  for (const { name } of strays)
    loading.note("placedVms", name, "A VM has one host of its own, and a running one only if it cannot migrate.");
}

export function loadGuests(loading: Loading): void {
  const { world, facts } = loading;
  const { dependents = [], vms = [] } = facts;
  const hostOf = indexOf(world.hosts, "host");
  const profiles = new Map(world.networks.flatMap((network) => network.profiles).map((one) => [one.id, one]));
  const guests = new Map(dependents.filter(({ kind }) => kind === "VM").map((vm) => [keyOf(vm), vm]));
  for (const vm of vms) {
    loadRunning(loading, hostOf(vm.hostId), vm, nicsOf(loading, profiles, guests.get(keyOf(vm))));
    guests.delete(keyOf(vm));
  }
  const guestOf = (stored: StoredDependent): Guest => stoppedOf(loading, stored, nicsOf(loading, profiles, stored));
  world.stoppedVms = [...guests.values()].map(guestOf);
  const templates = dependents.filter(({ kind }) => kind === "template");
  world.templates = templates.filter(({ name }) => name !== BLANK).map(guestOf);
  if (templates.some(({ name, clusterId }) => name === BLANK && clusterId !== undefined))
    loading.note("dependents.clusterId", BLANK, "That template is in no cluster.");
  for (const bond of dependents.filter(({ kind }) => kind === "iSCSI bond")) loadIscsiBond(loading, bond);
  comparePlacements(loading);
  for (const { id, name, runningVms } of facts.fleet.hosts) {
    const served = hostOf(id).vms.length + Number(world.engineVm?.host.id === id);
    loading.compare("fleet.hosts.runningVms", name, runningVms, served, "It counts the VMs that the snapshot lists.");
  }
}
