/** Engines up to 3.5 keep two fence agents inside the host, by place rather than by id. */
import type { FenceAgent } from "../../model/current.js";
import type { DesiredFenceAgent } from "../../model/desired.js";
import { agentName, hidesSecondAgent } from "../../model/fence-agent.js";
import type { Hazard } from "../../model/hazard.js";
import type { AgentKey, AgentSpec } from "../../model/operation.js";
import type { Change } from "../../model/plan.js";
import { diffField } from "../changes.js";
import { Findings, type HostInput, NO_WORK, step, tentatively, type Work } from "../draft.js";
import { AGENTS, agentChanges, agentSpecs, pairAgents } from "./fence-agents.js";
import { type PowerSettings, settingsStep } from "./power-steps.js";

/** Stands in a plan for the agent that the engine does not show. */
export const HIDDEN_AGENT: readonly string[] = [...AGENTS, "second"];

/** What becomes of it: it is overwritten with `second`, or goes. */
export const hiddenAgentChange = (second: AgentKey | undefined): Change[] =>
  diffField(HIDDEN_AGENT, "hidden while power management is off, if any", second && agentName(second));

/** The first place is never empty, so an agent that is left alone there moves up, unless its order is written. */
function placedSpecs(
  declared: readonly DesiredFenceAgent[],
  live: readonly FenceAgent[],
  findings: Findings,
): AgentSpec[] {
  const specs = agentSpecs(declared, live, findings);
  if (specs.some(({ order }) => order === 1) || declared.some(({ order }) => order !== undefined)) return specs;
  return specs.map((spec, index) => ({ ...spec, order: index + 1 }));
}

function checkOrders(specs: readonly AgentSpec[], findings: Findings): boolean {
  const orders = specs.map(({ order }) => order).sort();
  if (["", "1", "1,1", "1,2"].includes(orders.join())) return true;
  const message = `This engine keeps at most two fence agents for ${findings.host}, of order 1 and of order 1 or 2.`;
  findings.refuse("fence-agent-order", AGENTS, message, "List one or two, and write their order.");
  return false;
}

function checkPlaces(input: HostInput, live: readonly FenceAgent[], specs: AgentSpec[], findings: Findings): void {
  const merges = input.targetCluster.capabilities.fenceAgents === "merged";
  if (checkOrders(specs, findings) && merges && specs.length < live.length) {
    const message = `This engine's API cannot remove a fence agent of ${findings.host}.`;
    findings.refuse("unremovable-fence-agent", AGENTS, message, "Remove it in the engine's portal, or keep it listed.");
  }
  const places = specs.toSorted((a, b) => a.order - b.order);
  for (const [place, { old, next }] of pairAgents(live, places).entries()) {
    if (!old || !next || next.password || old === live[place]) continue;
    const message = `This change would lose the password of the fence agent ${agentName(next)} of ${findings.host}.`;
    findings.refuse("missing-fence-login", [...AGENTS, specs.indexOf(next)], message, "Write its password.");
  }
}

/** What is hidden is neither compared nor overwritten, until switching power management on brings it to light. */
function planHiddenAgent(
  { targetCluster }: HostInput,
  declared: readonly DesiredFenceAgent[],
  live: readonly FenceAgent[],
  settings: PowerSettings,
  findings: Findings,
): Work {
  const agents = placedSpecs(declared, live, new Findings(findings.host));
  const [, second] = agents.toSorted((a, b) => a.order - b.order);
  const changes = hiddenAgentChange(second);
  if (agents.length === 0) return { changes, sideEffects: changes, steps: [] };
  checkOrders(agents, findings);
  if (!settings.enabled) {
    if (second)
      findings.note("Its second fence agent is not compared, since the engine hides it while power management is off.");
    return NO_WORK;
  }
  if (!second && targetCluster.capabilities.fenceAgents === "merged") {
    findings.note(
      "If the engine hides a second fence agent, turning power management on puts that agent to use too. This engine's API cannot remove it, so apply then fails for this host until you list the agent, or remove it in the portal.",
    );
    return NO_WORK;
  }
  const reason = "set the fencing agents, unless the second turns out to be as declared";
  const rewrite = tentatively(step({ kind: "set-power-management", agents }, reason, ["remove-fence-agent"]));
  return { changes, sideEffects: changes, steps: [rewrite] };
}

export const inPlaces = (declared: readonly DesiredFenceAgent[]): DesiredFenceAgent[] =>
  declared.toSorted((a, b) => (a.order ?? declared.indexOf(a) + 1) - (b.order ?? declared.indexOf(b) + 1));

export function planPlaces(input: HostInput, settings: PowerSettings, findings: Findings): Work {
  const { desired, current, currentCluster, pushPasswords = false } = input;
  const declared = desired.powerManagement?.agents;
  if (!declared) return { changes: [], steps: settingsStep(settings) };
  const live = current?.fenceAgents ?? [];
  const isHidden = current !== undefined && hidesSecondAgent(current, currentCluster);
  const specs = placedSpecs(isHidden ? inPlaces(declared).slice(0, 1) : declared, live, findings);
  const changes = agentChanges(live, specs, pushPasswords);
  if (changes.length > 0) checkPlaces(input, live, specs, findings);
  const [firstAgent] = specs;
  const written = changes.length === 0 ? {} : isHidden && firstAgent ? { firstAgent } : { agents: specs };
  const hazards: Hazard[] = pairAgents(live, specs).some(({ next }) => !next) ? ["remove-fence-agent"] : [];
  const hidden = isHidden ? planHiddenAgent(input, declared, live, settings, findings) : NO_WORK;
  return {
    changes: [...changes, ...hidden.changes],
    sideEffects: hidden.sideEffects,
    steps: [...settingsStep({ ...settings, ...written }, hazards), ...hidden.steps],
  };
}
