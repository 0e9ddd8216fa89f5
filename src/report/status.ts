import type { Hardware } from "../model/current.js";
import { groupBy } from "../model/group-by.js";
import type { HostStatus, StatusReport } from "../model/status.js";
import { interfaceTree } from "./interface-tree.js";
import { indented, type Line, line, paragraphs, renderLines, type TextOptions, type Tone } from "./lines.js";
import { engineParagraph, reviewComment } from "./markdown.js";
import { cpuUse, errors, memoryUse, rate } from "./status-figures.js";
import { facts, table } from "./table.js";
import { describeBytes, describeStatistic } from "./units.js";
import { count, describeOutOfSync, engineLines } from "./wording.js";

export interface StatusDetail {
  /** Shows each host's hardware and interfaces, in place of the fleet table. Default false. */
  readonly detail?: boolean;
}

function toneOf({ status }: HostStatus): Tone | undefined {
  if (status === "up") return undefined;
  return /^(?:non_|down|error|install_failed)/.test(status) ? "bad" : "caution";
}

function syncState({ interfaces, outOfSync }: HostStatus): string {
  if (outOfSync.length > 0) return "out of sync";
  return interfaces.length > 0 ? "in sync" : "-";
}

const concernLines = ({ outOfSync, markers }: HostStatus): Line[] =>
  [
    ...outOfSync.map(describeOutOfSync),
    ...(markers.length > 0 ? [`an apply is running or did not finish (${markers.join(", ")})`] : []),
  ].map((concern) => line("! ", concern, "caution"));

const fleetTable = (hosts: readonly HostStatus[]): Line[] =>
  table(
    ["HOST", "STATUS", "CLUSTER", "ADDRESS", "NETWORKS"],
    hosts.map((host) => ({
      cells: [host.name, host.status, host.cluster ?? "-", host.address, syncState(host)],
      tone: toneOf(host),
      below: indented([
        ...(host.statusDetail ? [line("! ", host.statusDetail, "caution")] : []),
        ...concernLines(host),
      ]),
    })),
  );

const loadTable = (hosts: readonly HostStatus[]): Line[] =>
  table(
    ["HOST", "CPU", "MEMORY", "RECEIVE", "TRANSMIT", "ERRORS"],
    hosts.map((host) => {
      // Bonds and VLAN devices would count the same traffic again.
      const nics = host.interfaces.filter((device) => device.kind === "nic");
      const traffic = [rate(nics, "rx"), rate(nics, "tx"), errors(nics, "rx", "tx")];
      return { cells: [host.name, cpuUse(host), memoryUse(host), ...traffic] };
    }),
  );

const statisticTables = ({ statistics = [], interfaces }: HostStatus): Line[][] => [
  table(
    ["STATISTIC", "VALUE"],
    statistics.map((statistic) => ({ cells: [statistic.name, describeStatistic(statistic)] })),
  ),
  table(
    ["INTERFACE", "RECEIVE", "TRANSMIT", "RX ERRORS", "TX ERRORS"],
    interfaces.map((device) => ({
      cells: [device.name, rate([device], "rx"), rate([device], "tx"), errors([device], "rx"), errors([device], "tx")],
    })),
  ),
];

const describeCpu = ({ cpuName, cpuSockets, cpuCores, cpuThreads, cpuMhz }: Hardware): string =>
  [
    cpuName,
    cpuSockets && count(cpuSockets, "socket"),
    cpuCores && `${count(cpuCores, "core")} per socket`,
    cpuThreads && `${count(cpuThreads, "thread")} per core`,
    cpuMhz && `${Math.round(cpuMhz)} MHz`,
  ]
    .filter(Boolean)
    .join(", ");

function hostDetail(host: HostStatus): Line[] {
  const { hardware } = host;
  const about = facts([
    ["Status", host.statusDetail ? `${host.status} (${host.statusDetail})` : host.status],
    ["Cluster", host.cluster ?? undefined],
    ["Address", host.address],
    ["Comment", host.comment],
    ["CPU", describeCpu(hardware)],
    ["Memory", hardware.memoryBytes ? describeBytes(hardware.memoryBytes) : undefined],
    ["OS", hardware.os],
    ["Agent", hardware.agentVersion],
    ["iSCSI initiator", hardware.iscsiInitiator],
    ["Running VMs", String(host.runningVms)],
    ["SPM", host.spm ? "yes" : "no"],
    ["Power management", host.powerManagement ? "enabled" : "disabled"],
  ]);
  const blocks = [
    [...about, ...concernLines(host)],
    interfaceTree(host),
    ...(host.statistics ? statisticTables(host) : []),
  ];
  return [line("", host.name, toneOf(host) ?? "strong"), ...indented(paragraphs(blocks))];
}

function totals(hosts: readonly HostStatus[]): string {
  const byStatus = [...groupBy(hosts, (host) => host.status)].map(([status, alike]) => `${alike.length} ${status}`);
  return hosts.length > 0 ? `${count(hosts.length, "host")}: ${byStatus.join(", ")}.` : "No hosts.";
}

function statusLines({ hosts }: StatusReport, { detail }: StatusDetail): Line[] {
  if (detail) return paragraphs(hosts.map(hostDetail));
  return paragraphs([
    hosts.length > 0 ? fleetTable(hosts) : [],
    hosts.some((host) => host.statistics) ? loadTable(hosts) : [],
    [line("", totals(hosts), "strong")],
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
