/** The checks of a plan that need no state: its summary, its order, and each host's action against its operations. */
import { canonicalJson } from "../../model/checksum.js";
import { sameList } from "../../model/compare.js";
import type { DesiredHost } from "../../model/desired.js";
import { sameDevice } from "../../model/fence-agent.js";
import { FIRST_HAZARDS, type Hazard, inHazardOrder } from "../../model/hazard.js";
import { isMarker, MARKERS } from "../../model/marker.js";
import type { Installation, Operation } from "../../model/operation.js";
import type { HostPlan, Plan } from "../../model/plan.js";
import { agentsSent, changesNetworks, installs } from "../operations.js";

/** Every release that says which hazards it knows has known these. */
const ALWAYS_KNOWN: readonly Hazard[] = [...FIRST_HAZARDS, "lose-address", "remove-fence-agent", "hosted-engine"];

/** The operations that add or remove a host, for each action. */
const ACTIONS: Readonly<Record<HostPlan["action"], readonly string[]>> = {
  add: ["add-host"],
  change: [],
  replace: ["remove-host", "add-host"],
  remove: ["remove-host"],
};

export const alike = (a: unknown, b: unknown): boolean => canonicalJson(a) === canonicalJson(b);

export function summaryOf(
  { hosts, definitions = [] }: Pick<Plan, "hosts" | "definitions">,
  unchanged: number,
): Plan["summary"] {
  const count = (...actions: HostPlan["action"][]): number =>
    hosts.filter(({ action }) => actions.includes(action)).length;
  const steps = [...hosts.flatMap((host) => host.steps), ...definitions.flatMap((definition) => definition.steps)];
  return {
    add: count("add", "replace"),
    change: count("change"),
    remove: count("remove", "replace"),
    unchanged,
    steps: steps.length,
    hazards: inHazardOrder(steps.flatMap(({ hazards }) => hazards)),
  };
}

function* planContradictions(plan: Plan): Generator<string> {
  const { summary, knownHazards, hosts, rollout } = plan;
  if (!alike(summary, summaryOf(plan, summary.unchanged))) yield "its summary does not fit its steps";
  // Only the first release left the list out, and it wrote neither of these keys.
  if (!knownHazards && (plan.checks || plan.definitions)) yield "it does not say which hazards it knows";
  for (const hazard of ALWAYS_KNOWN) {
    if (knownHazards?.includes(hazard) === false) yield `it does not know the hazard ${hazard}`;
  }
  const limited = new Set(rollout.map(({ cluster }) => cluster));
  if (limited.size < rollout.length) yield "its rollout has a cluster twice";
  const names = new Set<string>();
  const ids = new Set<string | null>();
  for (const { name, id, cluster, waitsFor } of hosts) {
    if (id === null ? names.has(name) : ids.has(id)) yield `it has ${name} twice`;
    if (!limited.has(cluster)) yield `its rollout lacks cluster ${cluster}`;
    for (const other of waitsFor)
      if (!names.has(other)) yield `${name} waits for ${other}, which does not come before it`;
    names.add(name);
    ids.add(id);
  }
}

function isDeclaredInstallation(
  { rootPassword, ssh, overrideIptables, reboot }: Installation,
  desired: DesiredHost,
): boolean {
  const authentication = desired.ssh?.authentication;
  return (
    alike(rootPassword, authentication === "publickey" ? undefined : desired.rootPassword) &&
    (alike(ssh, desired.ssh) || alike(ssh, authentication && { authentication })) &&
    overrideIptables === desired.overrideIptables &&
    (reboot === undefined || reboot === desired.rebootAfterInstall)
  );
}

/** Logins, passwords and grants have no line of their own in a diff, so the declaration vouches for them. */
function isDeclared(operation: Operation, desired: DesiredHost): boolean {
  if ("installation" in operation && !isDeclaredInstallation(operation.installation, desired)) return false;
  if (operation.kind === "add-host" && operation.fields.address !== desired.address) return false;
  if (operation.kind === "grant") return (desired.permissions ?? []).some((one) => alike(one, operation.grant));
  const declared = desired.powerManagement?.agents ?? [];
  return agentsSent(operation).every((agent) =>
    declared.some(
      (one) =>
        sameDevice(one, agent) &&
        (one.username ?? agent.username) === agent.username &&
        alike(one.password, agent.password),
    ),
  );
}

/** After one of these, only the host's state tells whether a later step is needed. */
const hidesNeed = (operation: Operation): boolean =>
  installs(operation) ||
  operation.kind === "wait" ||
  (operation.kind === "set-networks" && operation.sync.length > 0) ||
  (operation.kind === "set-power-management" && operation.enabled === true);

function repeatsItself(operation: Operation, previous: Operation | undefined): boolean {
  // Two agents of one device may be alike in all that tells agents apart.
  if (alike(operation, previous)) return operation.kind !== "remove-agent";
  if (operation.kind !== "set-networks") return false;
  const { bonds, attachments, labels } = operation.layout;
  const lists = [
    attachments.map(({ network }) => network),
    bonds.flatMap(({ name, slaves }) => [name, ...slaves]),
    labels.map(({ name }) => name),
  ];
  return lists.some((names) => new Set(names).size < names.length);
}

function endsUnsaved(operations: readonly Operation[]): boolean {
  const last = operations.findLast((one) => changesNetworks(one) || one.kind === "save-networks");
  return last !== undefined && last.kind !== "save-networks" && !("save" in last && last.save);
}

function* hostContradictions({ name, id, action, desired, steps, changes }: HostPlan): Generator<string> {
  const operations = steps.map(({ operation }) => operation);
  const kinds = operations.map(({ kind }) => kind);
  if (steps.length === 0) yield "it has no step";
  if (
    !sameList(
      kinds.filter((kind) => kind === "add-host" || kind === "remove-host"),
      ACTIONS[action],
    )
  ) {
    yield `its action is ${action}, and its steps are ${kinds.join(", ")}`;
  }
  if (
    (id === null) !== (action === "add") ||
    (desired.state === "absent") !== (action === "remove") ||
    desired.name !== name
  ) {
    yield `its action is ${action}, which does not fit its id or its declaration`;
  }
  if (endsUnsaved(operations)) yield "its networks are left unsaved";
  for (const { field, path } of changes) if (field !== path.join(".")) yield `the change of ${field} has another path`;
  for (const [index, { operation, hazards, tentative }] of steps.entries()) {
    const step = `step ${index + 1}`;
    if (!isDeclared(operation, desired)) yield `${step} is not as the host is declared`;
    if (tentative && !operations.slice(0, index).some(hidesNeed)) yield `${step} is called tentative, and is certain`;
    if (operation.kind === "remove-host" && !hazards.includes("remove-host"))
      yield `${step} lacks the hazard remove-host`;
    if (repeatsItself(operation, operations[index - 1])) yield `${step} says something twice`;
    if (!("tag" in operation)) continue;
    const { kind, tag } = operation;
    if (isMarker(tag) && !Object.values<string>(MARKERS).includes(tag)) yield `${step} has the reserved tag ${tag}`;
    if (kind === "create-tag" && !operations.some((one) => alike(one, { kind: "assign-tag", tag }))) {
      yield `${step} creates the tag ${tag}, which the host does not get`;
    }
  }
}

/** Where the parts of a plan disagree, in words. */
export function* contradictionsIn(plan: Plan): Generator<string> {
  for (const host of plan.hosts) for (const found of hostContradictions(host)) yield `on ${host.name}, ${found}`;
  yield* planContradictions(plan);
}
