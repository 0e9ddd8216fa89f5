/** Holds the figures against the targets. A target whose figures were not measured is left out. */
import { ANSIBLE_SETTING, type AnsibleFigures } from "./ansible.js";
import type { PlanFigures } from "./plans.js";
import type { Setting } from "./simulator-process.js";
import type { StartupFigures } from "./startup.js";

export interface Figures {
  readonly plans: readonly PlanFigures[];
  readonly ansible?: AnsibleFigures;
  readonly startup?: StartupFigures;
}

export interface Target {
  readonly what: string;
  readonly measured: number;
  readonly bound: "at least" | "at most" | "under";
  readonly limit: number;
  readonly unit: "times" | "requests" | "MB";
}

/** Those of the simulator's default fleet. */
const CLUSTERS = 2;

export const isMet = ({ measured, bound, limit }: Target): boolean =>
  ({ "at least": measured >= limit, "at most": measured <= limit, under: measured < limit })[bound];

export const planAt = (plans: readonly PlanFigures[], { engine, hosts, latencyMs }: Setting): PlanFigures | undefined =>
  plans.find((plan) => plan.engine === engine && plan.hosts === hosts && plan.latencyMs === latencyMs);

const atMost = (what: string, measured: number, limit: number, unit: Target["unit"] = "times"): Target => ({
  what,
  measured,
  bound: "at most",
  limit,
  unit,
});

function againstAnsible({ plans, ansible }: Figures): Target[] {
  const plan = planAt(plans, ANSIBLE_SETTING);
  if (!plan || !ansible) return [];
  const what = `Ansible's time over a plan's, ${plan.hosts} hosts`;
  return [{ what, measured: ansible.wallMs / plan.wallMs, bound: "at least", limit: 100, unit: "times" }];
}

function againstFloor({ engine, hosts, latencyMs, wallMs, floorMs, requests }: PlanFigures): Target[] {
  if (hosts !== 400 || latencyMs !== 20) return [];
  const where = `${hosts} hosts, ${latencyMs} ms, engine ${engine}`;
  const [slowdown, budget] = engine < "4" ? [1.5, hosts + CLUSTERS + 8] : [3, 6 + hosts / 50];
  return [
    atMost(`Plan over floor, ${where}`, wallMs / floorMs, slowdown),
    atMost(`Requests, ${where}`, requests, budget, "requests"),
  ];
}

function atScale(large: PlanFigures, plans: readonly PlanFigures[]): Target[] {
  if (large.hosts !== 4000) return [];
  const where = `${large.latencyMs} ms, engine ${large.engine}`;
  const small = planAt(plans, { ...large, hosts: 400 });
  return [
    ...(small ? [atMost(`Time of 4,000 hosts over 400, ${where}`, large.wallMs / small.wallMs, 11)] : []),
    { what: `Memory, 4,000 hosts, ${where}`, measured: large.peakBytes / 1e6, bound: "under", limit: 512, unit: "MB" },
  ];
}

const againstNode = ({ nodeMs, helpMs, validateMs }: StartupFigures): Target[] => [
  atMost("`--help` over `node -e 0`", helpMs / nodeMs, 2),
  atMost("`validate` over `node -e 0`", validateMs / nodeMs, 4),
];

export const targetsOf = (figures: Figures): Target[] => [
  ...againstAnsible(figures),
  ...figures.plans.flatMap(againstFloor),
  ...figures.plans.flatMap((plan) => atScale(plan, figures.plans)),
  ...(figures.startup ? againstNode(figures.startup) : []),
];
