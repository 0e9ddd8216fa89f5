import { merged } from "../inventory.js";
import type { Network, VnicProfile } from "../model.js";
import { refused } from "../refusal.js";
import { lookUp, type World } from "../world.js";
import { checkUnused, type Link, linked, remove } from "./common.js";
import { allVms, checkNoGuests, using } from "./guests.js";

export interface ProfileFields
  extends Partial<
    Pick<VnicProfile, "name" | "description" | "portMirroring" | "passThrough" | "migratable" | "properties">
  > {
  readonly qos?: Link;
  readonly filter?: Link;
}

export const DEFAULT_FILTER = "vdsm-no-mac-spoofing";
const UUID = "[\\da-f]{8}(-[\\da-f]{4}){3}-[\\da-f]{12}";
const SECURITY_GROUPS = new RegExp(`^(${UUID}(, *${UUID})*)?$`, "i");

/** A profile has the default filter, unless it passes a device through. */
export const newProfile = (world: World, name: string, network: Network, passThrough = false): VnicProfile => ({
  id: world.newSideId(),
  name,
  network,
  portMirroring: false,
  passThrough,
  migratable: false,
  properties: {},
  filter: passThrough || network.provider ? undefined : lookUp(world.networkFilters, { name: DEFAULT_FILTER }),
});

export function addDefaultProfile(world: World, network: Network): void {
  if (network.vm) network.profiles.push(newProfile(world, network.name, network));
}

/** `migratable` is ignored without passthrough. */
function withFields(
  world: World,
  profile: VnicProfile,
  { qos, filter, migratable, ...plain }: ProfileFields,
): VnicProfile {
  const edited = merged(profile, plain);
  const limits = world.dataCenters.flatMap(({ qoss }) => qoss).filter(({ type }) => type === "network");
  return {
    ...merged(edited, { migratable: edited.passThrough ? migratable : undefined }),
    qos: linked(qos, profile.qos, limits, "QoS"),
    filter: linked(filter, profile.filter, world.networkFilters, "network filter"),
  };
}

function check(
  world: World,
  { id, name, network, portMirroring, passThrough, qos, filter, properties }: VnicProfile,
): void {
  const longest = world.release.version < 4.2 ? 50 : 256;
  if (name.length > longest) throw refused(400, `size must be between 0 and ${longest}`);
  if (world.release.version < 4.2 && !/^[\w-]+$/.test(name))
    throw refused(400, "A profile's name has only ASCII letters, digits, '-' and '_'.");
  if (!network.vm) throw refused(400, "VM network interface profiles cannot be added to a non-VM network.");
  if (network.profiles.some((other) => other.id !== id && other.name === name))
    throw refused(409, "The VM network interface profile's name is already used for the same network.");
  if (portMirroring && network.provider) throw refused(400, "An external network cannot be port mirrored.");
  const unknown = Object.keys(properties).filter((key) => !world.profileProperties.has(key));
  if (unknown.length > 0) throw refused(400, `The following custom properties do not exist: ${unknown.join(", ")}.`);
  if (!SECURITY_GROUPS.test(properties.SecurityGroups ?? ""))
    throw refused(400, "The custom property SecurityGroups must list UUIDs.");
  if (passThrough && (portMirroring || qos || filter))
    throw refused(400, "Port mirroring, QoS and a network filter are not supported on passthrough profiles.");
  if (passThrough && network.portIsolation) throw refused(400, "Passthrough is not supported with port isolation.");
}

export function addProfile(world: World, network: Network, fields: ProfileFields): VnicProfile {
  const profile = withFields(world, newProfile(world, "", network, fields.passThrough), fields);
  check(world, profile);
  network.profiles.push(profile);
  return profile;
}

export function editProfile(world: World, profile: VnicProfile, fields: ProfileFields): void {
  const edited = withFields(world, profile, fields);
  if (edited.portMirroring !== profile.portMirroring || edited.passThrough !== profile.passThrough)
    checkUnused(
      "edit VM network interface profile",
      "VMs",
      using(allVms(world), (nic) => nic.profile === profile),
    );
  check(world, edited);
  Object.assign(profile, edited);
}

export function removeProfile(world: World, profile: VnicProfile): void {
  checkNoGuests(world, "remove VM network interface profile", (nic) => nic.profile === profile);
  remove(profile.network.profiles, profile);
}
