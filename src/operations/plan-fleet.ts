import type { Engine } from "../engine/engine.js";
import { requirementOf } from "../model/boundaries.js";
import { checksumOf } from "../model/checksum.js";
import type { Config } from "../model/config.js";
import type { Cluster, CurrentHost } from "../model/current.js";
import { LINK_TIMEOUT_MS } from "../model/defaults.js";
import type { DefinitionPlan } from "../model/definitions/plan.js";
import { reasonFor } from "../model/definitions/reason.js";
import type { DesiredFleet } from "../model/desired.js";
import type { Diagnostic } from "../model/diagnostic.js";
import { HAZARD_NAMES } from "../model/hazard.js";
import type { HostState } from "../model/host-state.js";
import type { OwedCheck } from "../model/owed-check.js";
import {
  type HostPlan,
  type Note,
  PLAN_FORMAT_VERSION,
  type Plan,
  type PlanOptions,
  type Step,
} from "../model/plan.js";
import { RELEASE } from "../model/release.js";
import { refuseWithheld } from "../model/withheld.js";
import {
  afterOperation,
  changesNetworks,
  clustersToRollOut,
  type DefinitionDraft,
  type HostDraft,
  type OrderedHost,
  observe,
  rolloutOf,
  stateBefore,
  summaryOf,
  withCarriedFields,
  workloadOf,
} from "../plan/index.js";
import { askSwitches } from "./ask-switches.js";
import { type Comparison, compareFleet, refuse } from "./compare-fleet.js";
import { LONG_JOBS } from "./event-codes.js";
import { observeHistory } from "./job-history.js";
import { planOwedChecks, readWithChecks } from "./owed-checks.js";

/** Encodes each operation as the call that it becomes, on the host as the steps before it leave it. */
function stepsOf({ input, steps }: HostDraft, before: HostState | undefined, engine: Engine): Step[] {
  const { desired, currentCluster, targetCluster, fleet } = input;
  let host = input.current;
  let state = before;
  return steps.map(({ operation, reason, hazards, tentative }) => {
    const cluster = host && state?.cluster === currentCluster.name ? currentCluster : targetCluster;
    const call = engine.describe(operation, { hostName: desired.name, host, cluster, fleet });
    state = afterOperation(state, operation);
    host = host && state && withState(host, state);
    return { ...call, reason, hazards, tentative, operation };
  });
}

function withState(host: CurrentHost, { layout, agents = host.fenceAgents }: HostState): CurrentHost {
  const networking = layout && host.networking ? { ...host.networking, layout } : host.networking;
  return { ...host, networking, fenceAgents: agents };
}

async function hostPlanOf({ draft, waitsFor }: OrderedHost, comparison: Comparison, engine: Engine): Promise<HostPlan> {
  const { desired, current, targetCluster } = draft.input;
  const aspects = comparison.aspectsRead(draft);
  const repeatable = LONG_JOBS.filter((job) => draft.steps.some(({ operation }) => operation.kind === job));
  const history = current ? await observeHistory(engine, current, repeatable) : {};
  const before = stateBefore(
    draft.input,
    draft.steps.map(({ operation }) => operation),
  );
  return {
    name: desired.name,
    id: current?.id ?? null,
    action: draft.action,
    cluster: targetCluster.name,
    changes: draft.changes,
    steps: stepsOf(draft, before, engine),
    waitsFor: [...waitsFor].map(({ input }) => input.desired.name),
    interrupts: draft.interrupts,
    ...workloadOf(draft),
    desired: {
      ...(current && draft.action === "replace" ? withCarriedFields(draft.input, current) : desired),
      state: draft.goal,
    },
    before,
    observed: { ...observe(draft, aspects), ...history },
    aspects,
  };
}

function definitionPlanOf({ steps, ...definition }: DefinitionDraft, engine: Engine): DefinitionPlan {
  return {
    ...definition,
    steps: steps.map(({ operation, fleet, hazards, stage, reconfigures, disturbs }) => {
      const { method, path, body } = engine.describeDefinition(operation, fleet);
      return {
        method,
        path,
        body,
        reason: reasonFor(operation),
        hazards,
        stage,
        reconfigures: reconfigures.length > 0 ? reconfigures : undefined,
        disturbs: disturbs.length > 0 ? disturbs : undefined,
        operation,
      };
    }),
  };
}

const changeNetworks = (hosts: readonly HostPlan[]): boolean =>
  hosts.some(({ steps }) => steps.some(({ operation }) => changesNetworks(operation)));

function checksOf(
  { checks, settleMs = LINK_TIMEOUT_MS }: DesiredFleet,
  hosts: readonly HostPlan[],
  clusters: readonly Cluster[],
): Plan["checks"] {
  const link = checks?.link ?? true;
  const lacp = (checks?.lacp ?? true) && clusters.some(({ capabilities }) => capabilities.reportsLacp);
  const reach = checks?.reach && clusters.some(({ capabilities }) => capabilities.logsAgentFailures);
  return changeNetworks(hosts) && (link || lacp || reach)
    ? { link, lacp, ...(reach && { reach }), settleMs }
    : undefined;
}

function notesOnReach({ checks }: DesiredFleet, hosts: readonly HostPlan[], planned: Plan["checks"]): Note[] {
  if (!checks?.reach || planned?.reach || !changeNetworks(hosts)) return [];
  const message = `rollout.checks.reach is left out, since it needs ${requirementOf("logsAgentFailures")}.`;
  return [{ host: null, code: "reach-unsupported", message }];
}

function vlansOf(ordered: readonly OrderedHost[]): Plan["vlans"] {
  const vlans = ordered.flatMap(({ draft: { input, layout, steps } }) => {
    if (!steps.some(({ operation }) => changesNetworks(operation))) return [];
    const attachments = [layout, input.current?.networking?.layout].flatMap((one) => one?.attachments ?? []);
    const attached = new Set(attachments.map(({ network }) => network));
    return input.targetCluster.networks.flatMap(({ name, vlan }) =>
      vlan !== undefined && attached.has(name) ? { cluster: input.targetCluster.name, network: name, vlan } : [],
    );
  });
  return vlans.length > 0 ? [...new Map(vlans.map((one) => [JSON.stringify(one), one])).values()] : undefined;
}

/** Turns a comparison into a plan, whatever stands against it. */
export async function planOf(
  comparison: Comparison,
  config: Config,
  engine: Engine,
  notes: readonly Note[] = [],
  owed: readonly OwedCheck[] = [],
): Promise<Plan> {
  const { fleet, draft } = comparison;
  const hosts = await Promise.all(draft.ordered.map((turn) => hostPlanOf(turn, comparison, engine)));
  const drafts = "definitions" in draft ? draft.definitions : [];
  const definitions = drafts.map((definition) => definitionPlanOf(definition, engine));
  refuseWithheld([...hosts, ...definitions]);
  const clusters = [
    ...draft.ordered.flatMap(({ draft: { input } }) => [input.currentCluster, input.targetCluster]),
    ...drafts.flatMap(({ steps }) => steps.flatMap(clustersToRollOut)),
  ];
  const { url: _, apiVersion: __, ...login } = config.engine;
  const checks = checksOf(config.desired, hosts, clusters);
  const plan: Omit<Plan, "checksum"> = {
    formatVersion: PLAN_FORMAT_VERSION,
    writtenBy: RELEASE,
    engine: { ...engine.info, ...login },
    summary: summaryOf({ hosts, definitions }, draft.compared.length - hosts.length),
    allow: config.desired.allow,
    knownHazards: HAZARD_NAMES,
    rollout: rolloutOf(config.desired.maxUnavailable, clusters, fleet),
    checks,
    vlans: vlansOf(draft.ordered),
    owed: owed.length > 0 ? owed : undefined,
    notes: [...comparison.unrefreshed, ...draft.notes, ...notesOnReach(config.desired, hosts, checks), ...notes],
    hosts,
    definitions,
  };
  // A plan in memory is exactly the plan that a file gives back: no undefined member, no shared object.
  const plain: typeof plan = JSON.parse(JSON.stringify(plan));
  return { ...plain, checksum: checksumOf(plain) };
}

/** Whoever reviews a plan does not see what its command printed beside it. */
function warningNote({ code, position, message, hint }: Diagnostic): Note {
  const parts = [position && `${position.file}:${position.line}:`, message, hint];
  return { host: null, message: parts.filter(Boolean).join(" "), code, warning: true };
}

/** Reads the engine and says what an apply would send. It changes no host; what the engine would refuse, it throws. */
export async function planFleet(config: Config, engine: Engine, options: PlanOptions = {}): Promise<Plan> {
  const [stored, comparison] = await readWithChecks(engine, () =>
    compareFleet(config, engine, { ...options, skipsUndeclared: true }),
  );
  refuse(comparison.draft.refusals, config);
  const ofSwitches = options.lldp ? await askSwitches(comparison, engine) : [];
  const warnings = [...(config.warnings ?? []), ...(engine.warnings ?? [])];
  // The planner notes some of what the files are warned of, and that is said once.
  const notes = comparison.draft.notes.filter((note) => !warnings.some(({ message }) => message === note.message));
  const draft = { ...comparison.draft, notes };
  const { owed, notes: ofChecks } = planOwedChecks(stored, draft, comparison.fleet.clusters);
  return planOf(
    { ...comparison, draft },
    config,
    engine,
    [...warnings.map(warningNote), ...ofSwitches, ...ofChecks],
    owed,
  );
}
