/** The calls that set power management where agents are a collection, and what both kinds of engine share. */
import type { FenceAgent } from "../../model/current.js";
import { sameAgent } from "../../model/fence-agent.js";
import type { Hazard } from "../../model/hazard.js";
import type { AgentSpec, PowerFields } from "../../model/operation.js";
import { type DraftStep, step } from "../draft.js";
import { describeAgent, pairAgents } from "./fence-agents.js";

export type PowerSettings = Pick<PowerFields, "enabled" | "kdump" | "proxies">;

export function settingsStep(fields: PowerFields, hazards: readonly Hazard[] = []): DraftStep[] {
  const { enabled, kdump, proxies, agents, firstAgent } = fields;
  const topics = [kdump !== undefined && "kdump", proxies && "proxies", (agents ?? firstAgent) && "agents"].filter(
    Boolean,
  );
  const parts = [
    topics.length > 0 && `set the fencing ${topics.join(", ")}`,
    enabled !== undefined && `${enabled ? "enable" : "disable"} power management`,
  ].filter(Boolean);
  return parts.length > 0 ? [step({ kind: "set-power-management", ...fields }, parts.join("; "), hazards)] : [];
}

/** The engine wants an agent for as long as power management is on, so disabling comes first and enabling last. */
export function collectionSteps(
  settings: PowerSettings,
  live: readonly FenceAgent[],
  specs: readonly AgentSpec[] | undefined,
  pushes: boolean,
): DraftStep[] {
  const ofAgents = (specs ? pairAgents(live, specs) : []).flatMap(({ old, next: agent, key }) => {
    const name = `the fence agent ${describeAgent(key)}`;
    if (!agent) return [step({ kind: "remove-agent", agent: key }, `remove ${name}`, ["remove-fence-agent"])];
    if (!old) return [step({ kind: "add-agent", agent }, `add a fence agent of type ${agent.type}`)];
    const same = sameAgent(old, agent);
    if (same && !(pushes && agent.password)) return [];
    return [
      step({ kind: "update-agent", replaces: key, agent }, `${same ? "send the password of" : "update"} ${name}`),
    ];
  });
  const own = settingsStep(settings);
  return settings.enabled === false ? [...own, ...ofAgents] : [...ofAgents, ...own];
}
