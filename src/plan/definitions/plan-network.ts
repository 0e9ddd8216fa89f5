/** The operations that make one logical network, its label and its vNIC profiles what the files declare. */
import { isEmpty } from "../../kinds/field.js";
import { offers } from "../../kinds/kind.js";
import { network as networkKind } from "../../kinds/network.js";
import { vnicProfile } from "../../kinds/vnic-profile.js";
import { named } from "../../model/compare.js";
import { DEFAULT_MTU } from "../../model/defaults.js";
import type { DataCenter, LogicalNetwork } from "../../model/definitions/current.js";
import type { DesiredLogicalNetwork, DesiredVnicProfile, NetworkFields } from "../../model/definitions/desired.js";
import { clustersWith, networkIn } from "../../model/definitions/find.js";
import type { DefinitionOperation, Stage } from "../../model/definitions/operation.js";
import type { KeyPath } from "../../model/desired.js";
import { fieldsToSend, type Planning } from "./plan-fields.js";

interface NetworkInput extends Planning {
  readonly desired: DesiredLogicalNetwork;
  readonly place: { readonly dataCenter: string; readonly network: string };
  readonly path: KeyPath;
  /** Schedules an operation, for which the key at `below` asks. */
  readonly add: (operation: DefinitionOperation, stage: Stage, ...below: KeyPath) => void;
}

function planProfile(input: NetworkInput, desired: DesiredVnicProfile): void {
  const { fleet } = input.schedule;
  const { release } = fleet.definitions;
  const place = { ...input.place, profile: desired.name };
  const below = ["vnicProfiles", desired.name];
  const live = named(networkIn(fleet, place)?.vnicProfiles, desired.name);
  if (desired.absent) {
    if (live) input.add({ kind: "remove-profile", ...place }, "removals", ...below);
    return;
  }
  const hidesFilter = desired.filter === null && !offers(release, vnicProfile.fields.filter);
  if (hidesFilter) {
    input.findings.note(
      `API v3 does not show the filter of the vNIC profile ${desired.name}, so that is left to the engine.`,
    );
  }
  const declared = hidesFilter ? { ...desired, filter: undefined } : desired;
  const fields = fieldsToSend(vnicProfile, declared, live, [...input.path, ...below], input);
  if (live && isEmpty(fields)) return;
  // Without passthrough the engine hides the stored flag, so what the profile shows after a switch must be said.
  const switches = live && offers(release, vnicProfile.fields.migratable) && fields.passThrough !== undefined;
  const sent = switches ? { ...fields, migratable: desired.migratable ?? true } : fields;
  input.add({ kind: live ? "update-profile" : "add-profile", ...place, fields: sent }, "networks", ...below);
}

function planLabel({ desired, place, add, schedule }: NetworkInput, live: string | null, wanted = desired.label): void {
  if (wanted === undefined || wanted === live) return;
  // A network leaves its hosts with its label, so it must first be optional and without a role.
  const isNeeded = clustersWith(schedule.fleet, place).some(({ networks }) => {
    const network = named(networks, place.network);
    return network && !network.management && (network.required || network.roles.length > 0);
  });
  const stage = live !== null && isNeeded ? "releases" : "networks";
  if (live !== null) add({ kind: "unlabel-network", ...place, label: live }, stage, "label");
  if (wanted !== null) add({ kind: "label-network", ...place, label: wanted }, stage, "label");
}

/** Engine 3.4 takes any MTU on a host for the default, so it changes the hosts only when it is given the number. */
function editsFor(
  fields: NetworkFields,
  live: LogicalNetwork,
  { place, schedule: { fleet } }: NetworkInput,
): NetworkFields[] {
  if (isEmpty(fields)) return [];
  if (fields.mtu !== 0 || live.mtu === DEFAULT_MTU || fleet.definitions.capabilities.resetsMtu) return [fields];
  const clusters = clustersWith(fleet, place);
  const mayBeCarried = fleet.hosts.some(({ clusterId }) => clusters.some(({ id }) => id === clusterId));
  return mayBeCarried ? [{ ...fields, mtu: DEFAULT_MTU }, { mtu: 0 }] : [fields];
}

function planPresence(input: NetworkInput, found: LogicalNetwork | undefined): void {
  const { desired, place, path, add } = input;
  const { name, vnicProfiles = [] } = desired;
  const fields = fieldsToSend(networkKind, desired, found, path, input);
  if (found) {
    if (found.name !== name) add({ kind: "rename-network", ...place, from: found.name }, "networks", "renamedFrom");
    for (const edit of editsFor(fields, found, input))
      add({ kind: "update-network", ...place, fields: edit }, "networks");
  } else {
    add({ kind: "add-network", ...place, fields, withProfile: !named(vnicProfiles, name) }, "networks");
  }
  planLabel(input, found?.label ?? null);
  for (const profile of vnicProfiles) planProfile(input, profile);
}

export function planNetwork(desired: DesiredLogicalNetwork, home: DataCenter, planning: Planning): void {
  const { schedule, findings } = planning;
  const { name, renamedFrom } = desired;
  const place = { dataCenter: home.name, network: name };
  const path = ["dataCenters", home.name, "networks", name];
  const definition = { kind: "network", name, dataCenter: home.name };
  const add: NetworkInput["add"] = (operation, stage, ...below) =>
    schedule.add({ definition, operation, stage, path: [...path, ...below] });
  const input = { ...planning, desired, place, path, add };
  const own = networkIn(schedule.fleet, place);
  const former = networkIn(schedule.fleet, { ...place, network: renamedFrom });
  const found = own ?? former;
  if (found?.external) {
    const message = `${found.name} belongs to an external provider, and hostform leaves such networks alone.`;
    findings.refuse("external-network", path, message, "Remove the entry. A cluster can still list the network.");
  } else if (own && former) {
    const message = `${name} is renamed from ${renamedFrom}, but data center ${home.name} has both.`;
    findings.refuse(
      "rename-conflict",
      [...path, "renamedFrom"],
      message,
      "Remove renamedFrom, or correct one of the names.",
    );
  } else if (!desired.absent) {
    planPresence(input, found);
  } else if (own) {
    // A label would hold the network on its hosts.
    planLabel(input, own.label, null);
    add({ kind: "remove-network", ...place }, "removals");
  }
}
