/** The operations that make one logical network, its label and its vNIC profiles what the files declare. */
import { named } from "../../model/compare.js";
import type { Named } from "../../model/current.js";
import { DEFAULT_MTU } from "../../model/defaults.js";
import type { DataCenter, DefinedFleet, LogicalNetwork } from "../../model/definitions/current.js";
import type {
  DesiredLogicalNetwork,
  DesiredVnicProfile,
  NetworkFields,
  ProfileFields,
} from "../../model/definitions/desired.js";
import { clustersWith, networkIn } from "../../model/definitions/find.js";
import type { DefinitionOperation } from "../../model/definitions/operation.js";
import type { Stage } from "../../model/definitions/plan.js";
import type { KeyPath } from "../../model/desired.js";
import { didYouMean } from "../../model/suggest.js";
import type { DefinitionFindings } from "./draft.js";
import type { Schedule } from "./schedule.js";
import { isEmpty, unmet } from "./unmet.js";

interface NetworkCase {
  readonly desired: DesiredLogicalNetwork;
  readonly home: DataCenter;
  readonly path: KeyPath;
  readonly findings: DefinitionFindings;
  readonly fleet: () => DefinedFleet;
  /** Schedules an operation, for which the key at `below` asks. */
  readonly add: (operation: DefinitionOperation, stage: Stage, ...below: KeyPath) => void;
}

function checkKnown(
  name: string | null | undefined,
  known: readonly Named[],
  what: string,
  path: KeyPath,
  findings: DefinitionFindings,
): void {
  if (!name || named(known, name)) return;
  const names = known.map((one) => one.name);
  findings.refuse(
    path,
    `The engine has no ${what} named ${name}.`,
    didYouMean(name, names) ?? "Create it in the engine first.",
  );
}

function checkSupport({ desired, home, path, findings, fleet }: NetworkCase): void {
  const can = fleet().definitions.capabilities;
  const { name, label, portIsolation, dns, qos } = desired;
  findings.need(label ?? undefined, can.labels, [...path, "label"], `a label on ${name}`, "engine 3.4");
  findings.need(
    portIsolation || undefined,
    can.portIsolation,
    [...path, "portIsolation"],
    `port isolation on ${name}`,
    "engine 4.4.3",
  );
  findings.need(dns?.[0], can.dns, [...path, "dns"], `name servers on ${name}`, "API v4 and engine 4.1");
  findings.need(qos ?? undefined, can.networkQos, [...path, "qos"], `QoS on ${name}`, "engine 3.6");
  const entries = home.qos.filter(({ kind }) => kind === "host");
  if (can.networkQos)
    checkKnown(qos, entries, `host network QoS in data center ${home.name}`, [...path, "qos"], findings);
}

function checkProfileSupport({ home, path: above, findings, fleet }: NetworkCase, profile: DesiredVnicProfile): void {
  const { capabilities: can, filters } = fleet().definitions;
  const [path, of] = [[...above, "vnicProfiles", profile.name], `of the vNIC profile ${profile.name}`];
  findings.need(profile.filter ?? undefined, can.filters, [...path, "filter"], `the filter ${of}`, "API v4");
  findings.need(profile.qos ?? undefined, can.profileQos, [...path, "qos"], `the QoS ${of}`, "engine 3.6");
  findings.need(
    profile.passThrough || undefined,
    can.passThrough,
    [...path, "passThrough"],
    `passThrough ${of}`,
    "engine 3.6",
  );
  findings.need(
    profile.migratable,
    can.migratable,
    [...path, "migratable"],
    `migratable ${of}`,
    "API v4 and engine 4.1",
  );
  if (can.filters) checkKnown(profile.filter, filters, "network filter", [...path, "filter"], findings);
  else if (profile.filter === null)
    findings.note(`API v3 does not show the filter ${of}, so that is left to the engine.`);
  const entries = home.qos.filter(({ kind }) => kind === "vm");
  if (can.profileQos)
    checkKnown(profile.qos, entries, `VM network QoS in data center ${home.name}`, [...path, "qos"], findings);
}

/** What a new one has unasked is not sent, so that an engine which lacks the element can take the request. */
const BLANK = {
  description: "",
  comment: "",
  portIsolation: false,
  passThrough: false,
  dns: [],
  qos: null,
  properties: {},
};

function planProfile(subject: NetworkCase, desired: DesiredVnicProfile, network: LogicalNetwork | undefined): void {
  const { name: profile, absent, ...declared } = desired;
  const { capabilities } = subject.fleet().definitions;
  const place = { dataCenter: subject.home.name, network: subject.desired.name, profile };
  const live = named(network?.vnicProfiles, profile);
  if (absent) {
    if (live) subject.add({ kind: "remove-profile", ...place }, "removals", "vnicProfiles", profile);
    return;
  }
  checkProfileSupport(subject, desired);
  const fields = unmet<ProfileFields>(
    { ...declared, filter: capabilities.filters ? declared.filter : undefined },
    live ?? BLANK,
  );
  if (live && isEmpty(fields)) return;
  // Without passthrough the engine hides the stored flag, so what the profile shows after a switch must be said.
  const switches = live && capabilities.migratable && fields.passThrough !== undefined;
  const sent = switches ? { ...fields, migratable: declared.migratable ?? true } : fields;
  subject.add(
    { kind: live ? "update-profile" : "add-profile", ...place, fields: sent },
    "networks",
    "vnicProfiles",
    profile,
  );
}

function planLabel({ desired, home, add }: NetworkCase, live: string | null, wanted = desired.label): void {
  const place = { dataCenter: home.name, network: desired.name };
  if (wanted === undefined || wanted === live) return;
  if (live !== null) add({ kind: "unlabel-network", ...place, label: live }, "networks", "label");
  if (wanted !== null) add({ kind: "label-network", ...place, label: wanted }, "networks", "label");
}

/** Engine 3.4 takes any MTU on a host for the default, so it changes the hosts only when it is given the number. */
function editsFor(fields: NetworkFields, live: LogicalNetwork, { home, desired, fleet }: NetworkCase): NetworkFields[] {
  if (isEmpty(fields)) return [];
  if (fields.mtu !== 0 || live.mtu === DEFAULT_MTU || fleet().definitions.capabilities.resetsMtu) return [fields];
  const clusters = clustersWith(fleet(), { dataCenter: home.name, network: desired.name });
  const mayBeCarried = fleet().hosts.some(({ clusterId }) => clusters.some(({ id }) => id === clusterId));
  return mayBeCarried ? [{ ...fields, mtu: DEFAULT_MTU }, { mtu: 0 }] : [fields];
}

function planPresence(subject: NetworkCase, found: LogicalNetwork | undefined): void {
  const { desired, home, add, fleet } = subject;
  const { name, absent: _, renamedFrom: __, label: ___, vnicProfiles = [], ...declared } = desired;
  const place = { dataCenter: home.name, network: name };
  checkSupport(subject);
  if (found && found.name !== name)
    add({ kind: "rename-network", ...place, from: found.name }, "networks", "renamedFrom");
  const fields = unmet<NetworkFields>(declared, found ?? { ...BLANK, vlan: null });
  if (!found) add({ kind: "add-network", ...place, fields, withProfile: !named(vnicProfiles, name) }, "networks");
  else
    for (const edit of editsFor(fields, found, subject))
      add({ kind: "update-network", ...place, fields: edit }, "networks");
  planLabel(subject, found?.label ?? null);
  for (const profile of vnicProfiles) planProfile(subject, profile, networkIn(fleet(), place));
}

export function planNetwork(
  desired: DesiredLogicalNetwork,
  home: DataCenter,
  schedule: Schedule,
  findings: DefinitionFindings,
): void {
  const { name, renamedFrom } = desired;
  const path = ["dataCenters", home.name, "networks", name];
  const definition = { kind: "network", name, dataCenter: home.name } as const;
  const add: NetworkCase["add"] = (operation, stage, ...below) =>
    schedule.add({ definition, operation, stage, path: [...path, ...below] });
  const subject = { desired, home, path, findings, add, fleet: () => schedule.fleet };
  const [own, former] = [name, renamedFrom].map((network) =>
    networkIn(schedule.fleet, { dataCenter: home.name, network }),
  );
  const found = own ?? former;
  if (found?.external) {
    const message = `${found.name} belongs to an external provider, and hostform leaves such networks alone.`;
    findings.refuse(path, message, "Remove the entry. A cluster can still list the network.");
  } else if (own && former) {
    const message = `${name} is renamed from ${renamedFrom}, but data center ${home.name} has both.`;
    findings.refuse([...path, "renamedFrom"], message, "Remove renamedFrom, or correct one of the names.");
  } else if (!desired.absent) {
    planPresence(subject, found);
  } else if (own) {
    // A label would hold the network on its hosts.
    planLabel(subject, own.label, null);
    add({ kind: "remove-network", dataCenter: home.name, network: name }, "removals");
  }
}
