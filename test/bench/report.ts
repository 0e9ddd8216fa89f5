/** The figures as Markdown, in the form that docs/performance.md has them. */
import { availableParallelism, cpus, totalmem, type } from "node:os";
import { ANSIBLE_SETTING, type AnsibleFigures, FORKS } from "./ansible.js";
import type { PlanFigures, PlanOptions } from "./plans.js";
import { SMALL_FILE_HOSTS, type StartupFigures } from "./startup.js";
import { type Figures, isMet, planAt, type Target, targetsOf } from "./targets.js";

type Row = readonly string[];

const fixed = (value: number, digits = 0): string =>
  value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
const seconds = (ms: number): string => `${fixed(ms / 1000, 2)} s`;

function section(title: string, caption: string, header: Row, rows: readonly Row[]): string[] {
  if (rows.length === 0) return [];
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  return [`### ${title}`, caption, lines.join("\n")];
}

function targetsSection(targets: readonly Target[]): string[] {
  const rows = targets.map((target) => {
    const { what, measured, bound, limit, unit } = target;
    const figure = fixed(measured, unit === "times" ? 2 : 0);
    return [what, `${bound} ${limit} ${unit}`, figure, isMet(target) ? "met" : "**missed**"];
  });
  const caption = `${targets.filter(isMet).length} of ${targets.length} are met.`;
  return section("Targets", caption, ["What", "Target", "Measured", "Result"], rows);
}

const PLAN_COLUMNS: Readonly<Record<string, (plan: PlanFigures) => string>> = {
  Engine: ({ engine }) => engine,
  Hosts: ({ hosts }) => fixed(hosts),
  Latency: ({ latencyMs }) => `${latencyMs} ms`,
  Plan: ({ wallMs }) => seconds(wallMs),
  Range: ({ fastestMs, slowestMs }) => `${fixed(fastestMs / 1000, 2)} to ${seconds(slowestMs)}`,
  Floor: ({ floorMs }) => seconds(floorMs),
  "Over floor": ({ wallMs, floorMs }) => fixed(wallMs / floorMs, 2),
  Requests: ({ requests }) => fixed(requests),
  "Peak memory": ({ peakBytes }) => `${fixed(peakBytes / 1e6)} MB`,
  CPU: ({ cpuMs }) => seconds(cpuMs),
  "Simulator's CPU": ({ simulatorCpuMs }) => seconds(simulatorCpuMs),
};

function plansSection(plans: readonly PlanFigures[], { runs, spelledOut }: PlanOptions): string[] {
  const caption = `Medians of ${runs} runs. The file ${spelledOut ? "spells every host out" : "has one profile"}.`;
  const rows = plans.map((plan) => Object.values(PLAN_COLUMNS).map((cell) => cell(plan)));
  return section("A plan with no changes", caption, Object.keys(PLAN_COLUMNS), rows);
}

function ansibleSection(ansible: AnsibleFigures, plan: PlanFigures | undefined): string[] {
  const { engine, hosts, latencyMs } = ANSIBLE_SETTING;
  const row = (tool: string, { wallMs, requests, simulatorCpuMs }: Omit<AnsibleFigures, "runs">): Row => [
    tool,
    seconds(wallMs),
    fixed(requests),
    seconds(simulatorCpuMs),
  ];
  return section(
    "Beside Ansible",
    `${hosts} hosts, ${latencyMs} ms, engine ${engine}. Ansible's time is the median of ${ansible.runs} runs.`,
    ["Command", "Time", "Requests", "Simulator's CPU"],
    [row(`\`ansible-playbook --forks ${FORKS}\``, ansible), ...(plan ? [row("`hostform plan`", plan)] : [])],
  );
}

function startupSection({ runs, nodeMs, helpMs, validateMs }: StartupFigures): string[] {
  const times = {
    "`node -e 0`": nodeMs,
    "`hostform --help`": helpMs,
    [`\`hostform validate\`, ${SMALL_FILE_HOSTS} hosts`]: validateMs,
  };
  const rows = Object.entries(times).map(([command, ms]) => [command, `${fixed(ms, 1)} ms`]);
  return section("Startup", `Medians of ${runs} runs.`, ["Command", "Time"], rows);
}

const machine = (): string =>
  `${availableParallelism()} cores of ${cpus()[0]?.model.trim()}, ${fixed(totalmem() / 2 ** 30)} GiB, ${type()}, Node ${process.versions.node}`;

export function reportOf(figures: Figures, options: PlanOptions, command: string): string {
  const { plans, ansible, startup } = figures;
  return [
    `Measured with \`${command}\` on ${machine()}.`,
    ...targetsSection(targetsOf(figures)),
    ...plansSection(plans, options),
    ...(ansible ? ansibleSection(ansible, planAt(plans, ANSIBLE_SETTING)) : []),
    ...(startup ? startupSection(startup) : []),
  ].join("\n\n");
}
