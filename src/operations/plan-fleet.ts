import type { Engine } from "../engine/engine.js";
import { checksumOf } from "../model/checksum.js";
import type { Config } from "../model/config.js";
import { LINK_TIMEOUT_MS } from "../model/defaults.js";
import type { DefinitionPlan } from "../model/definitions/plan.js";
import { reasonFor } from "../model/definitions/reason.js";
import type { DesiredFleet } from "../model/desired.js";
import { HAZARD_NAMES, inHazardOrder } from "../model/hazard.js";
import {
  type HostPlan,
  type Note,
  PLAN_FORMAT_VERSION,
  type Plan,
  type PlanOptions,
  type PlanSummary,
  type Step,
} from "../model/plan.js";
import { clustersToRollOut, type DefinitionDraft } from "../plan/definitions/plan-definitions.js";
import type { HostDraft } from "../plan/draft.js";
import type { OrderedHost } from "../plan/fleet/order.js";
import { withCarriedFields } from "../plan/host/replacement.js";
import { observe } from "../plan/observe.js";
import { changesNetworks } from "../plan/operations.js";
import { rolloutOf } from "../plan/rollout.js";
import { askSwitches } from "./ask-switches.js";
import { type Comparison, compareFleet, refuse } from "./compare-fleet.js";
import { LAST_ENROLMENT, LAST_INSTALLATION, observeHistory } from "./event-codes.js";

/** Spells each operation out as the call that it becomes. */
function stepsOf({ input, steps, layout }: HostDraft, engine: Engine): Step[] {
  const { desired, current, currentCluster, targetCluster, fleet } = input;
  let context = { hostName: desired.name, host: current, cluster: currentCluster, fleet };
  return steps.map(({ operation, reason, hazards, tentative }) => {
    const call = engine.describe(operation, context);
    if (operation.kind === "remove-host") context = { ...context, host: undefined, cluster: targetCluster };
    if (operation.kind === "move-host" || operation.kind === "approve")
      context = { ...context, cluster: targetCluster };
    if (operation.kind === "set-networks" && layout && context.host?.networking) {
      const networking = { ...context.host.networking, layout: operation.layout };
      context = { ...context, host: { ...context.host, networking } };
    }
    if (operation.kind === "add-agent" && context.host) {
      context = {
        ...context,
        host: { ...context.host, fenceAgents: [...(context.host.fenceAgents ?? []), operation.agent] },
      };
    }
    return { ...call, reason, hazards, tentative, operation };
  });
}

async function hostPlanOf({ draft, waitsFor }: OrderedHost, comparison: Comparison, engine: Engine): Promise<HostPlan> {
  const { desired, current, targetCluster, reinstall, enrollCertificate } = draft.input;
  const aspects = comparison.aspectsRead(draft);
  const repeatable = [...(reinstall ? [LAST_INSTALLATION] : []), ...(enrollCertificate ? [LAST_ENROLMENT] : [])];
  const history = current ? await observeHistory(engine, current, repeatable) : {};
  return {
    name: desired.name,
    id: current?.id ?? null,
    action: draft.action,
    cluster: targetCluster.name,
    changes: draft.changes,
    steps: stepsOf(draft, engine),
    waitsFor: [...waitsFor].map(({ input }) => input.desired.name),
    interrupts: draft.interrupts,
    desired: {
      ...(current && draft.action === "replace" ? withCarriedFields(draft.input, current) : desired),
      state: draft.goal,
    },
    observed: { ...observe(draft, aspects), ...history },
    aspects,
  };
}

function definitionPlanOf({ steps, ...definition }: DefinitionDraft, engine: Engine): DefinitionPlan {
  return {
    ...definition,
    steps: steps.map(({ operation, fleet, hazards, stage, reconfigures }) => {
      const { method, path, body } = engine.describeDefinition(operation, fleet);
      const hosts = reconfigures.length > 0 ? reconfigures : undefined;
      return { method, path, body, reason: reasonFor(operation), hazards, stage, reconfigures: hosts, operation };
    }),
  };
}

function summaryOf(hosts: readonly HostPlan[], definitions: readonly DefinitionPlan[], compared: number): PlanSummary {
  const count = (...actions: HostPlan["action"][]): number =>
    hosts.filter(({ action }) => actions.includes(action)).length;
  const steps = [...hosts.flatMap((host) => host.steps), ...definitions.flatMap((definition) => definition.steps)];
  return {
    add: count("add", "replace"),
    change: count("change"),
    remove: count("remove", "replace"),
    unchanged: compared - hosts.length,
    steps: steps.length,
    hazards: inHazardOrder(steps.flatMap(({ hazards }) => hazards)),
  };
}

function checksOf({ checks, settleMs = LINK_TIMEOUT_MS }: DesiredFleet, hosts: readonly HostPlan[]): Plan["checks"] {
  const { link = true, lacp = true } = checks ?? {};
  const rewires = hosts.some(({ steps }) => steps.some(({ operation }) => changesNetworks(operation)));
  return rewires && (link || lacp) ? { link, lacp, settleMs } : undefined;
}

/** Spells a comparison out as a plan, whatever stands against it. */
export async function planOf(
  comparison: Comparison,
  config: Config,
  engine: Engine,
  notes: readonly Note[] = [],
): Promise<Plan> {
  const { fleet, draft } = comparison;
  const hosts = await Promise.all(draft.turns.map((turn) => hostPlanOf(turn, comparison, engine)));
  const drafts = "definitions" in draft ? draft.definitions : [];
  const definitions = drafts.map((definition) => definitionPlanOf(definition, engine));
  const clusters = [
    ...draft.turns.flatMap(({ draft: { input } }) => [input.currentCluster, input.targetCluster]),
    ...drafts.flatMap(({ steps }) => steps.flatMap(clustersToRollOut)),
  ];
  const { url: _, apiVersion: __, ...login } = config.engine;
  const plan: Omit<Plan, "checksum"> = {
    formatVersion: PLAN_FORMAT_VERSION,
    engine: { ...engine.info, ...login },
    summary: summaryOf(hosts, definitions, draft.compared.length),
    allow: config.desired.allow,
    knownHazards: HAZARD_NAMES,
    rollout: rolloutOf(config.desired.maxUnavailable, clusters, fleet),
    checks: checksOf(config.desired, hosts),
    notes: [...comparison.unrefreshed, ...draft.notes, ...notes],
    hosts,
    definitions,
  };
  // A plan in memory is exactly the plan that a file gives back: no undefined member, no shared object.
  const plain: typeof plan = JSON.parse(JSON.stringify(plan));
  return { ...plain, checksum: checksumOf(plain) };
}

/** Reads the engine and says what an apply would send. It changes no host; what the engine would refuse, it throws. */
export async function planFleet(config: Config, engine: Engine, options: PlanOptions = {}): Promise<Plan> {
  const comparison = await compareFleet(config, engine, { ...options, skipsUndeclared: true });
  refuse(comparison.draft.refusals, config);
  return planOf(comparison, config, engine, options.lldp ? await askSwitches(comparison, engine) : []);
}
