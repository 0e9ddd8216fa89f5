/** Has hostform make one change in a sandbox, and judges the outcome by the engine's API. */
import { isDeepStrictEqual } from "node:util";
import {
  applyPlan,
  type Config,
  EngineError,
  HostformError,
  type Plan,
  parseConfig,
  planFleet,
} from "../../../src/index.js";
import { withConsequences } from "./consequences.js";
import { declare } from "./declare.js";
import { type Fleet, mismatches, networksOf } from "./fleet.js";
import type { Reading } from "./read-fleet.js";
import { CODES, type Reason, reasonsToRefuse } from "./rules.js";
import type { Sandbox } from "./sandbox.js";

export interface Step {
  /** What hostform is given. */
  readonly file: object;
  readonly expected: Fleet;
  /** Empty when the change must succeed. */
  readonly reasons: readonly Reason[];
}

export type Verdict =
  | { readonly kind: "converged"; readonly reading: Reading }
  | { readonly kind: "refused" }
  | { readonly kind: "false success" | "failure" | "wrong refusal" | "missed refusal"; readonly detail: string };

export function stepTo(before: Fleet, edited: Fleet, writesHostsWhole = false): Step {
  const expected = withConsequences(before, edited);
  const reasons = reasonsToRefuse(before, expected);
  // A network that a label brings needs no entry, so leaving it out would not ask for its removal.
  const isWhole = writesHostsWhole && !reasons.includes("a label holds the network");
  const file = declare(before, edited, isWhole ? expected : undefined);
  return { file, expected, reasons };
}

/** A spare NIC may have no cable, so links are not checked. */
export const configOf = (file: object): Config =>
  parseConfig(JSON.stringify({ version: 1, rollout: { checks: { link: false, lacp: false } }, ...file }));

export const stepsOf = ({ hosts, definitions = [] }: Plan): string[] =>
  [...definitions, ...hosts].flatMap(({ name, steps }) => steps.map(({ reason }) => `${name}: ${reason}`));

/** The code under test does not get to decide what may be touched. */
function outside(sandbox: Sandbox, { hosts, definitions = [] }: Plan): string[] {
  const reconfigured = definitions.flatMap(({ steps }) => steps.flatMap(({ reconfigures = [] }) => reconfigures));
  const hostNames = [...hosts.map(({ name }) => name), ...reconfigured];
  return [
    ...hostNames.filter((name) => !sandbox.hosts.some((host) => host.name === name)),
    ...hosts.flatMap(({ name, action }) => (action === "change" ? [] : `the installation of ${name}`)),
    ...definitions.flatMap(({ name, dataCenter }) => ((dataCenter ?? name).startsWith(sandbox.name) ? [] : name)),
  ];
}

function judgeRefusal({ diagnostics }: HostformError, reasons: readonly Reason[]): Verdict {
  const codes: string[] = reasons.flatMap((reason) => (reason === "unsettled" ? [] : CODES[reason]));
  if (diagnostics.some(({ code = "" }) => codes.includes(code))) return { kind: "refused" };
  const given = diagnostics.map(({ code, message }) => `[${code}] ${message}`).join(" ");
  return { kind: "wrong refusal", detail: `${given} Expected: ${reasons.join(", ") || "no refusal"}.` };
}

/** The hosts whose machines the step may have changed, by the walk's own account. */
function rewired(before: Fleet, after: Fleet): string[] {
  const layoutOf = (fleet: Fleet, name: string): unknown => {
    const { cluster = "", bonds, networks = {} } = fleet.hosts[name] ?? {};
    // When a network leaves one cluster, the engine drops its attachments in all of them until the next refresh.
    const assignments = Object.keys(networks).map((network) => ({
      network: networksOf(fleet, cluster)[network],
      clusters: Object.values(fleet.clusters).filter((one) => one.networks[network]).length,
    }));
    return { cluster, bonds, networks, assignments };
  };
  return Object.keys(after.hosts).filter((name) => !isDeepStrictEqual(layoutOf(before, name), layoutOf(after, name)));
}

async function judgeSuccess(sandbox: Sandbox, before: Reading, { file, expected }: Step): Promise<Verdict> {
  const reading = await sandbox.read(rewired(before.fleet, expected));
  const kept = Object.keys(before.undeclared).filter((id) => id in reading.undeclared);
  const faults = [
    ...mismatches(expected, reading.fleet),
    ...reading.faults,
    ...kept.flatMap((id) => mismatches(before.undeclared[id], reading.undeclared[id], id)),
    ...(await planFleet(configOf(file), sandbox.site.engine).then(
      (plan) => stepsOf(plan).map((step) => `a second plan has "${step}"`),
      ({ message }) => [`a second plan is refused: ${message}`],
    )),
  ];
  return faults.length > 0 ? { kind: "false success", detail: faults.join("; ") } : { kind: "converged", reading };
}

/** The sandbox's hosts have no storage or VMs to wait for, and no other run works there. */
const PACE = { settleMs: 100, timeoutMs: 120_000, lock: false };

export async function judge(sandbox: Sandbox, before: Reading, step: Step): Promise<Verdict> {
  const { engine, applyOptions, createdTags } = sandbox.site;
  let plan: Plan;
  try {
    plan = await planFleet(configOf(step.file), engine);
  } catch (error) {
    if (error instanceof HostformError && !(error instanceof EngineError)) return judgeRefusal(error, step.reasons);
    return { kind: "failure", detail: `The plan threw ${error instanceof Error ? error.stack : error}` };
  }
  if (step.reasons.length > 0) return { kind: "missed refusal", detail: `Expected: ${step.reasons.join(", ")}.` };
  const reached = outside(sandbox, plan);
  if (reached.length > 0) return { kind: "failure", detail: `The plan reaches ${reached.join(", ")}.` };
  for (const { operation } of plan.hosts.flatMap(({ steps }) => steps)) {
    if (operation.kind === "create-tag") createdTags.add(operation.tag);
  }
  const options = { ...applyOptions, ...PACE, settleMs: applyOptions.settleMs ?? PACE.settleMs };
  const failures = await applyPlan(plan, engine, { ...options, allow: plan.summary.hazards }).then(
    ({ ok, hosts, definitions = [] }) =>
      ok ? undefined : [...definitions, ...hosts].flatMap((one) => one.reason ?? []),
    ({ message }) => [message],
  );
  return failures ? { kind: "failure", detail: failures.join(" ") } : judgeSuccess(sandbox, before, step);
}
