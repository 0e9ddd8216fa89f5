import { sameList } from "../../model/compare.js";
import type { PowerManagement } from "../../model/current.js";
import type { DesiredFenceAgent } from "../../model/desired.js";
import type { PowerFields } from "../../model/operation.js";
import type { Change } from "../../model/plan.js";
import { didYouMean } from "../../model/suggest.js";
import { needAspect, needChoices } from "../../model/unread.js";
import { diffField } from "../changes.js";
import { Findings, type HostInput, NO_WORK, type Work } from "../draft.js";
import { inPlaces, planPlaces } from "./agent-places.js";
import { AGENTS, agentChanges, agentSpecs } from "./fence-agents.js";
import { collectionSteps, type PowerSettings } from "./power-steps.js";

export interface PowerWork extends Work {
  /** What the request that adds the host carries. */
  readonly initial?: PowerFields;
  /** From now on fencing waits for kernel dumps, which only an installation makes the host announce. */
  readonly turnsKdumpOn?: boolean;
}

const UNSET: PowerManagement = { enabled: false, proxies: [] };

/** The given settings that the host does not have yet. */
export function unmetPower({ enabled, kdump, proxies }: PowerSettings, live: PowerManagement): PowerSettings {
  return {
    ...(enabled !== undefined && enabled !== live.enabled && { enabled }),
    ...(kdump !== undefined && kdump !== live.kdump && { kdump }),
    ...(proxies !== undefined && !sameList(proxies, live.proxies) && { proxies }),
  };
}

export const powerChanges = (live: PowerSettings | undefined, settings: PowerSettings): Change[] =>
  (["enabled", "kdump", "proxies"] as const).flatMap((key) =>
    key in settings ? diffField(["powerManagement", key], live?.[key], settings[key]) : [],
  );

/** Engines 3.x look at a type only while power management is on, and up to 3.5 only at that of the first agent. */
function checkedAgents({ desired, targetCluster }: HostInput, endsEnabled: boolean): readonly DesiredFenceAgent[] {
  const { addsHostWithAgents: isOld, fenceAgents } = targetCluster.capabilities;
  const agents = desired.powerManagement?.agents ?? [];
  if (isOld && !endsEnabled) return [];
  return fenceAgents === "collection" ? agents : inPlaces(agents).slice(0, 1);
}

function checkTypes(input: HostInput, endsEnabled: boolean, findings: Findings): void {
  const { desired, current, targetCluster, fleet } = input;
  const checked = checkedAgents(input, endsEnabled);
  for (const [index, agent] of (desired.powerManagement?.agents ?? []).entries()) {
    const { type } = agent;
    if (current?.fenceAgents?.some((live) => live.type === type)) continue;
    const known = needChoices(fleet, targetCluster).fenceTypes;
    if (!known || known.includes(type)) continue;
    const message = `Cluster ${targetCluster.name} has no fence agent of type ${type}.`;
    const hint = didYouMean(type, known) ?? `It has ${known.join(", ")}.`;
    if (checked.includes(agent)) findings.refuse("unknown-fence-type", [...AGENTS, index, "type"], message, hint);
    else findings.note(`${message} The engine stores it unchecked. ${hint}`);
  }
}

function planCalls(input: HostInput, settings: PowerSettings, findings: Findings): Work {
  const { desired, current, targetCluster, pushPasswords = false } = input;
  if (targetCluster.capabilities.fenceAgents !== "collection") return planPlaces(input, settings, findings);
  const declared = desired.powerManagement?.agents;
  const live = current?.fenceAgents ?? [];
  const specs = declared && agentSpecs(declared, live, findings);
  return {
    changes: specs ? agentChanges(live, specs, pushPasswords) : [],
    steps: collectionSteps(settings, live, specs, pushPasswords),
  };
}

/** An installation sets kdump up only if it finds power management on, so a new host is added with that. */
function planWithAddition(input: HostInput, { enabled, kdump, ...later }: PowerSettings): Omit<PowerWork, "changes"> {
  const { desired, targetCluster } = input;
  const silent = new Findings(desired.name);
  const agents = agentSpecs(desired.powerManagement?.agents ?? [], [], silent);
  const initial = { enabled, kdump, ...(targetCluster.capabilities.addsHostWithAgents && { agents }) };
  // Where they are a collection, agents keep their own steps, which are skipped if the request has brought them.
  const hasOwnSteps = targetCluster.capabilities.fenceAgents === "collection";
  return { initial, steps: collectionSteps(later, [], hasOwnSteps ? agents : undefined, false) };
}

/** Safe from level 3.2 on. The engine's own list may be unknown, and apply must find the same steps without it. */
const USUAL_TYPES = "apc apc_snmp bladecenter cisco_ucs drac5 eps ilo ilo2 ilo3 ilo4 ipmilan rsa rsb wti".split(" ");

/** An addition that is refused for its agents would leave a replaced host off the engine. */
const endangersReturn = ({ desired, targetCluster, replace }: HostInput): boolean =>
  replace === true &&
  targetCluster.capabilities.addsHostWithAgents &&
  (desired.powerManagement?.agents ?? []).some(({ type }) => !USUAL_TYPES.includes(type));

export const noteKdump = (findings: Findings): void =>
  findings.note(`Kdump detection takes effect after --reinstall ${findings.host}.`);

export function planPower(input: HostInput, findings: Findings): PowerWork {
  const { desired, current, targetCluster } = input;
  const declared = desired.powerManagement;
  if (!declared) return NO_WORK;
  if (declared.agents && current && !needAspect(current, "fenceAgents")) {
    findings.cannotCompare(
      "not-listed-by-engine",
      AGENTS,
      `The engine does not list the fence agents of ${findings.host}.`,
      "Remove the key.",
    );
    return NO_WORK;
  }
  const live = current?.powerManagement ?? UNSET;
  const endsEnabled = declared.enabled ?? live.enabled;
  // A new host's proxies are the engine's choice, so an empty list is a setting too.
  const settings = {
    ...unmetPower(declared, live),
    ...(!current && declared.proxies && { proxies: declared.proxies }),
  };
  const calls = planCalls(input, settings, findings);
  if (calls.changes.length > 0 && !input.isReplanned) checkTypes(input, endsEnabled, findings);
  const needsAgent = endsEnabled && (settings.enabled || calls.changes.length > 0);
  if (needsAgent && !(declared.agents ?? (current && needAspect(current, "fenceAgents")))?.length) {
    const message = `Power management on ${findings.host} would be enabled with no fence agent.`;
    findings.refuse(
      "no-fence-agent",
      ["powerManagement", "enabled"],
      message,
      'List one under agents, or write "enabled: false".',
    );
  }
  const endsWithKdump = targetCluster.capabilities.kdump && endsEnabled && (declared.kdump ?? live.kdump ?? true);
  // An engine that takes no agents with the host raises alerts if power management is on. Only kdump can be worth that.
  const isWanted = targetCluster.capabilities.addsHostWithAgents || declared.kdump === true;
  const comesWithHost = !current && endsWithKdump && isWanted && !endangersReturn(input);
  if (!current && endsWithKdump && !isWanted) findings.note('Its installation sets kdump up only with "kdump: true".');
  else if (!current && endsWithKdump && !comesWithHost) noteKdump(findings);
  return {
    ...calls,
    changes: [...powerChanges(current?.powerManagement, settings), ...calls.changes],
    turnsKdumpOn: endsWithKdump && !(live.enabled && live.kdump),
    ...(comesWithHost && planWithAddition(input, settings)),
  };
}
