/** Reads VMs. An engine that manages only Gluster has none, and a login may not be shown them. */
import type { Named } from "../../model/current.js";
import type { PlacedVm, RunningVm, VmNic } from "../../model/vm.js";
import type { Api } from "../dialect.js";
import { readFollowing } from "../v4/follow.js";
import type { Element } from "../xml/parse.js";
import { all, first, flag, word } from "../xml/select.js";
import { searchFor } from "./fleet.js";
import { ifServed, list, mapBounded, namedOf, pathOf } from "./lists.js";

const affinityOf = (vm: Element): string => word(vm, "placement_policy/affinity") ?? "";

async function listWithNics(api: Api, search: string | undefined): Promise<Element[]> {
  const path = api.dialect.listPath("vms", { search });
  const embedding = api.session.api.version === 4 ? await readFollowing(api, path, "vms", ["nics"]) : undefined;
  return embedding ? all(embedding, "vm") : ((await ifServed(list(api, "vms", { search }))) ?? []);
}

async function readPluggedNics({ session }: Api, vm: Element): Promise<Element[]> {
  const nics = first(vm, "nics") ?? (await ifServed(session.find(`${pathOf("vms", namedOf(vm))}/nics`, "nics")));
  return all(nics, "nic").filter((nic) => flag(nic, "plugged") !== false);
}

/** API v3 names an interface's network, and API v4 only its profile. */
function nicOf(nic: Element, profiles: ReadonlyMap<string | undefined, Element>): VmNic[] {
  const profile = profiles.get(word(nic, "vnic_profile/id"));
  const networkId = word(profile, "network/id") ?? word(nic, "network/id");
  if (networkId === undefined) return [];
  return [word(profile, "pass_through/mode") === "enabled" ? { networkId, passthrough: true } : { networkId }];
}

export async function readVms(api: Api, host?: Named): Promise<RunningVm[]> {
  const { session, dialect, entryPoint } = api;
  const listed = await listWithNics(api, host && searchFor("host", host.name));
  const running = listed.flatMap((vm) => {
    const hostId = word(vm, "host/id");
    return hostId && hostId === (host?.id ?? hostId) ? { vm, hostId } : [];
  });
  const nics = await mapBounded(api, running, ({ vm }) => readPluggedNics(api, vm));
  const needsProfiles = nics.flat().some((nic) => word(nic, "vnic_profile/id"));
  const found = needsProfiles
    ? await ifServed(session.find(dialect.listPath("vnicprofiles"), "vnic_profiles"))
    : undefined;
  const profiles = new Map(all(found, "vnic_profile").map((profile) => [word(profile, "id"), profile]));
  // Later engines take a user's request for maintenance as a request to migrate.
  const staying = entryPoint.has("migratesOnRequest") ? ["pinned"] : ["pinned", "user_migratable"];
  return running.map(({ vm, hostId }, index) => {
    const isEngine = word(vm, "origin")?.endsWith("hosted_engine");
    return {
      name: namedOf(vm).name,
      hostId,
      clusterId: word(vm, "cluster/id") ?? "",
      nics: (nics[index] ?? []).flatMap((nic) => nicOf(nic, profiles)),
      ...(isEngine && { isEngine: true }),
      ...(!isEngine && staying.includes(affinityOf(vm)) && { pinned: true }),
    };
  });
}

async function causeOf(api: Api, vm: Element): Promise<PlacedVm["cause"] | undefined> {
  if (affinityOf(vm) === "pinned") return "pinned";
  if (!api.entryPoint.has("guardsHostDevices")) return undefined;
  const devices = await ifServed(api.session.find(`${pathOf("vms", namedOf(vm))}/hostdevices`, "host_devices"));
  return all(devices, "host_device").length > 0 ? "host-devices" : undefined;
}

export async function readPlacedVms(api: Api): Promise<PlacedVm[]> {
  const placed = await mapBounded(api, (await ifServed(list(api, "vms"))) ?? [], async (vm) => {
    const policy = first(vm, "placement_policy");
    const hosts = [...all(first(policy, "hosts"), "host"), ...all(policy, "host")];
    const hostIds = new Set(hosts.flatMap((host) => word(host, "id") ?? []));
    const cause = hostIds.size > 0 ? await causeOf(api, vm) : undefined;
    return cause ? [...hostIds].map((hostId) => ({ name: namedOf(vm).name, hostId, cause })) : [];
  });
  return placed.flat();
}
