import { sameList } from "../../model/compare.js";
import type { FenceAgent, PowerManagement } from "../../model/current.js";
import type { AgentSpec, Operation } from "../../model/operation.js";
import { changed } from "../changes.js";
import { type DraftStep, type Findings, type HostCase, NO_WORK, step, type Work } from "../draft.js";
import { agentChanges, agentName, agentSpecs, findAgent, sameAgent } from "./fence-agents.js";

type PowerSettings = Omit<Extract<Operation, { kind: "set-power-management" }>, "kind" | "agents">;

const AGENTS = ["powerManagement", "agents"];
const UNSET: PowerManagement = { enabled: false, proxies: [] };

/** Those of these settings that the host does not have yet. */
export function unmetPower({ enabled, kdump, proxies }: PowerSettings, live: PowerManagement): PowerSettings {
  return {
    ...(enabled !== undefined && enabled !== live.enabled && { enabled }),
    ...(kdump !== undefined && kdump !== live.kdump && { kdump }),
    ...(proxies !== undefined && !sameList(proxies, live.proxies) && { proxies }),
  };
}

function settingsStep(settings: PowerSettings, agents?: readonly AgentSpec[]): DraftStep[] {
  const topics = [...Object.keys(settings).filter((key) => key !== "enabled"), ...(agents ? ["agents"] : [])];
  const parts = [
    topics.length > 0 && `set the fencing ${topics.join(", ")}`,
    settings.enabled !== undefined && `${settings.enabled ? "enable" : "disable"} power management`,
  ].filter(Boolean);
  return parts.length > 0 ? [step({ kind: "set-power-management", ...settings, agents }, parts.join("; "))] : [];
}

/** The engine wants an agent for as long as power management is on, so disabling comes first and enabling last. */
function collectionSteps(
  settings: PowerSettings,
  live: readonly FenceAgent[],
  specs: readonly AgentSpec[] | undefined,
  pushes: boolean,
): DraftStep[] {
  const written = (specs ?? []).flatMap((agent) => {
    const old = findAgent(live, agent);
    if (!old) return [step({ kind: "add-agent", agent }, `add a fence agent of type ${agent.type}`)];
    const same = sameAgent(old, agent);
    if (same && !(pushes && agent.password)) return [];
    const reason = `${same ? "send the password of" : "update"} the fence agent ${agentName(agent)}`;
    return [step({ kind: "update-agent", replaces: { type: old.type, address: old.address }, agent }, reason)];
  });
  const removed = live
    .filter((agent) => specs && !findAgent(specs, agent))
    .map(({ type, address }) =>
      step(
        { kind: "remove-agent", agent: { type, address } },
        `remove the fence agent ${agentName({ type, address })}`,
      ),
    );
  const own = settingsStep(settings);
  return settings.enabled === false ? [...own, ...written, ...removed] : [...written, ...removed, ...own];
}

/** Older engines keep two agents inside the host, by place rather than by id. */
function checkEmbedded(subject: HostCase, live: readonly FenceAgent[], specs: AgentSpec[], findings: Findings): void {
  const merges = subject.cluster.capabilities.fenceAgents === "merged";
  const places = specs.toSorted((a, b) => a.order - b.order);
  if (!["", "1", "1,1", "1,2"].includes(places.map(({ order }) => order).join())) {
    const message = `This engine keeps at most two fence agents for ${findings.host}, of order 1 and of order 1 or 2.`;
    findings.refuse(AGENTS, message, "List one or two, and write their order.");
  } else if (merges && specs.length < live.length) {
    const message = `This engine's API cannot remove a fence agent of ${findings.host}.`;
    findings.refuse(AGENTS, message, "Remove it in the engine's portal, or keep it listed.");
  }
  for (const [place, agent] of places.entries()) {
    const staysPut = merges && findAgent(live.slice(place, place + 1), agent);
    if (agent.password || staysPut || !findAgent(live, agent)) continue;
    const message = `This change would lose the password of the fence agent ${agentName(agent)} of ${findings.host}.`;
    findings.refuse([...AGENTS, specs.indexOf(agent)], message, "Write its password.");
  }
}

export function planPower(subject: HostCase, findings: Findings): Work {
  const { desired, current, cluster, pushPasswords = false } = subject;
  const declared = desired.powerManagement;
  if (!declared) return NO_WORK;
  if (declared.agents && current && !current.fenceAgents) {
    findings.cannotCompare(AGENTS, `The engine does not list the fence agents of ${findings.host}.`, "Remove the key.");
    return NO_WORK;
  }
  const [live, liveAgents] = [current?.powerManagement ?? UNSET, current?.fenceAgents ?? []];
  // A new host's proxies are the engine's choice, so an empty list is a setting too.
  const settings = {
    ...unmetPower(declared, live),
    ...(!current && declared.proxies && { proxies: declared.proxies }),
  };
  const specs = declared.agents && agentSpecs(declared.agents, liveAgents, findings);
  const ofAgents = specs ? agentChanges(liveAgents, specs, pushPasswords) : [];
  const changes = [
    ...(["enabled", "kdump", "proxies"] as const).flatMap((key) =>
      key in settings ? changed(["powerManagement", key], current && live[key], settings[key]) : [],
    ),
    ...ofAgents,
  ];
  const endsEnabled = declared.enabled ?? live.enabled;
  if (endsEnabled && (settings.enabled || ofAgents.length > 0) && (specs ?? liveAgents).length === 0) {
    const message = `Power management on ${findings.host} would be enabled with no fence agent.`;
    findings.refuse(["powerManagement", "enabled"], message, 'List one under agents, or write "enabled: false".');
  }
  if (cluster.capabilities.fenceAgents === "collection") {
    return { changes, steps: collectionSteps(settings, liveAgents, specs, pushPasswords) };
  }
  const rewrites = cluster.capabilities.fenceAgents === "replaced" && changes.length > 0;
  const agents = ofAgents.length > 0 || rewrites ? specs : undefined;
  if (agents) checkEmbedded(subject, liveAgents, agents, findings);
  return { changes, steps: settingsStep(settings, agents) };
}
