import type { Hardware } from "../model/current.js";
import { groupBy } from "../model/group-by.js";
import { describeStatus } from "../model/host-status.js";
import { describeFault } from "../model/link-health.js";
import { describeDebt } from "../model/owed-check.js";
import type { HostStatus, StatusReport } from "../model/status.js";
import { interfaceTree } from "./interface-tree.js";
import { indented, type Line, line, paragraphs, renderLines, type TextOptions, type Tone, titled } from "./lines.js";
import { engineParagraph, reviewComment } from "./markdown.js";
import { cpuUse, errors, memoryUse, rate } from "./status-figures.js";
import { switchTable } from "./switch-table.js";
import { facts, table } from "./table.js";
import { describeBytes, describeStatistic } from "./units.js";
import { count, describeOutOfSync, engineLines, noteLines } from "./wording.js";

export interface StatusDetail {
  /** Shows each host's hardware and interfaces, in place of the fleet table. Default false. */
  readonly detail?: boolean;
}

function toneOf({ status }: HostStatus): Tone | undefined {
  if (status === "up") return undefined;
  return /^(?:non_|down|error|install_failed)/.test(status) ? "bad" : "caution";
}

const statusOf = ({ status, statusDetail }: HostStatus): string =>
  describeStatus({ status, statusDetail: statusDetail ?? undefined });

function syncState({ interfaces, outOfSync }: HostStatus): string {
  if (outOfSync.length > 0) return "out of sync";
  return interfaces.length > 0 ? "in sync" : "-";
}

const concernLines = (host: HostStatus): Line[] => [
  ...[
    ...host.outOfSync.map(describeOutOfSync),
    ...(host.wireFaults ?? []).map(describeFault),
    ...(host.markers.length > 0 ? [`an apply is running or did not finish (${host.markers.join(", ")})`] : []),
    ...(host.owed ? [describeDebt(host.owed)] : []),
    ...(host.reinstallationRequired ? ["needs a reinstall"] : []),
  ].map((concern) => line("! ", concern, "caution")),
  ...(host.updateAvailable ? [line("* ", "updates are pending")] : []),
];

function engineRole({ hostedEngine }: HostStatus): string | undefined {
  if (!hostedEngine) return undefined;
  return hostedEngine.runsEngine
    ? "runs the engine"
    : `deployed, ${hostedEngine.ready ? "ready" : "not ready"} to run it`;
}

const fleetTable = (hosts: readonly HostStatus[]): Line[] =>
  table(
    ["HOST", "STATUS", "CLUSTER", "ADDRESS", "NETWORKS"],
    hosts.map((host) => ({
      cells: [host.name, host.status, host.cluster ?? "-", host.address, syncState(host)],
      tone: toneOf(host),
      below: indented([
        ...(host.statusDetail ? [line("! ", host.statusDetail, "caution")] : []),
        ...concernLines(host),
        ...(host.hostedEngine ? [line("* ", `hosted engine: ${engineRole(host)}`)] : []),
      ]),
    })),
  );

const LOAD_HEADER = ["CPU", "MEMORY", "RECEIVE", "TRANSMIT", "ERRORS"];

function loadCells(host: HostStatus): string[] {
  // Bonds and VLAN devices would count the same traffic again.
  const nics = host.interfaces.filter((device) => device.kind === "nic");
  return [cpuUse(host), memoryUse(host), rate(nics, "rx"), rate(nics, "tx"), errors(nics, "rx", "tx")];
}

const loadTable = (hosts: readonly HostStatus[]): Line[] =>
  table(
    ["HOST", ...LOAD_HEADER],
    hosts.map((host) => ({ cells: [host.name, ...loadCells(host)] })),
  );

const statisticTable = ({ statistics = [] }: HostStatus): Line[] =>
  table(
    ["STATISTIC", "VALUE"],
    statistics.map((statistic) => ({ cells: [statistic.name, describeStatistic(statistic)] })),
  );

const trafficTable = ({ interfaces }: HostStatus): Line[] =>
  table(
    ["INTERFACE", "RECEIVE", "TRANSMIT", "RX ERRORS", "TX ERRORS"],
    interfaces.map((device) => ({
      cells: [device.name, rate([device], "rx"), rate([device], "tx"), errors([device], "rx"), errors([device], "tx")],
    })),
  );

const describeCpu = ({ cpuName, cpuSockets, cpuCores, cpuThreads, cpuMhz }: Hardware): string =>
  [
    cpuName,
    cpuSockets && count(cpuSockets, "socket"),
    cpuCores && `${count(cpuCores, "core")}${cpuSockets ? " per socket" : ""}`,
    cpuThreads && `${count(cpuThreads, "thread")} per core`,
    cpuMhz && `${Math.round(cpuMhz)} MHz`,
  ]
    .filter(Boolean)
    .join(", ");

const underName = (host: HostStatus, blocks: readonly (readonly Line[])[]): Line[] => [
  line("", host.name, toneOf(host) ?? "strong"),
  ...indented(paragraphs(blocks)),
];

function hostDetail(host: HostStatus): Line[] {
  const { hardware, sshPort, spmPriority } = host;
  const about = facts([
    ["Status", statusOf(host)],
    ["Cluster", host.cluster ?? undefined],
    ["Address", host.address],
    ["Console address", host.consoleAddress ?? undefined],
    ["Ports", `agent ${host.port}${sshPort === null ? "" : `, SSH ${sshPort}`}`],
    ["SSH fingerprint", host.sshFingerprint ?? undefined],
    ["Comment", host.comment],
    ["CPU", describeCpu(hardware)],
    ["Memory", hardware.memoryBytes ? describeBytes(hardware.memoryBytes) : undefined],
    ["OS", hardware.os],
    ["Agent", hardware.agentVersion],
    ["iSCSI initiator", hardware.iscsiInitiator],
    ["Running VMs", String(host.runningVms)],
    ["SPM", `${host.spm ? "yes" : "no"}${spmPriority === null ? "" : `, priority ${spmPriority}`}`],
    ["Power management", host.powerManagement ? "enabled" : "disabled"],
    ["Hosted engine", engineRole(host)],
  ]);
  const blocks = [
    [...about, ...concernLines(host)],
    interfaceTree(host),
    switchTable([host]),
    ...(host.statistics ? [statisticTable(host), trafficTable(host)] : []),
  ];
  return underName(host, blocks);
}

function totals(hosts: readonly HostStatus[]): string {
  const byStatus = [...groupBy(hosts, (host) => host.status)].map(([status, alike]) => `${alike.length} ${status}`);
  return hosts.length > 0 ? `${count(hosts.length, "host")}: ${byStatus.join(", ")}.` : "No hosts.";
}

function statusLines({ hosts, notes = [] }: StatusReport, { detail }: StatusDetail): Line[] {
  const remarks = titled("Notes:", noteLines(notes));
  if (detail && hosts.length > 0) return paragraphs([...hosts.map(hostDetail), remarks]);
  return paragraphs([
    hosts.length > 0 ? fleetTable(hosts) : [],
    hosts.some((host) => host.statistics) ? loadTable(hosts) : [],
    switchTable(hosts),
    remarks,
    [line("", totals(hosts), "strong")],
  ]);
}

function watchedHost(host: HostStatus): Line[] {
  const about = facts([
    ["Status", statusOf(host)],
    ["Running VMs", String(host.runningVms)],
    ["CPU use", host.statistics && cpuUse(host)],
    ["Memory use", host.statistics && memoryUse(host)],
  ]);
  const traffic = host.statistics ? trafficTable(host) : [];
  return underName(host, [[...about, ...concernLines(host)], traffic, interfaceTree(host)]);
}

const watchedLoadTable = (hosts: readonly HostStatus[]): Line[] =>
  table(
    ["HOST", ...LOAD_HEADER, "STATUS"],
    hosts.map((host) => ({
      cells: [host.name, ...loadCells(host), host.status],
      tone: toneOf(host),
      below: indented(concernLines(host)),
    })),
  );

/** For a screen that may cut off the end: what changes comes first, and what never does is left out. */
export function watchedStatusLines({ engine, hosts }: StatusReport, { detail }: StatusDetail): Line[] {
  if (detail && hosts.length > 0) return paragraphs([engineLines(engine), ...hosts.map(watchedHost)]);
  const tableOf = hosts.some((host) => host.statistics) ? watchedLoadTable : fleetTable;
  return paragraphs([
    [...engineLines(engine), line("", totals(hosts), "strong")],
    hosts.length > 0 ? tableOf(hosts) : [],
  ]);
}

export function formatStatus(report: StatusReport, options: TextOptions & StatusDetail = {}): string {
  return renderLines(paragraphs([engineLines(report.engine), statusLines(report, options)]), options);
}

/** The same tables for a comment; always under 65,536 characters. */
export function formatStatusMarkdown(report: StatusReport, options: StatusDetail = {}): string {
  return reviewComment(
    [`### Status of ${count(report.hosts.length, "host")}`, engineParagraph(report.engine)],
    [{ title: "Hosts", lines: statusLines(report, options), open: true, hosts: report.hosts.length }],
    "For all of it, run `hostform status`.",
  );
}
