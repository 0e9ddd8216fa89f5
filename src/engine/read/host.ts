import { HOST_ROWS } from "../../kinds/host.js";
import type { CurrentHost, FenceAgent, Hardware } from "../../model/current.js";
import { HOST_DEFAULTS } from "../../model/defaults.js";
import { readFields } from "../xml/fields.js";
import type { Element } from "../xml/parse.js";
import { all, first, flag, numeric, settingsAt, statusOf, text, word } from "../xml/select.js";
import { namedOf } from "./lists.js";

function hardwareOf(host: Element): Hardware {
  const release = word(host, "os/version/full_version");
  const leadingNumber = /^\d+/.exec(release ?? "")?.[0];
  const dotted = ["major", "minor", "build", "revision"].flatMap((part) => word(host, `version/${part}`) ?? []);
  return {
    cpuName: word(host, "cpu/name"),
    cpuType: word(host, "cpu/type"),
    cpuSockets: numeric(host, "cpu/topology/sockets"),
    cpuCores: numeric(host, "cpu/topology/cores"),
    cpuThreads: numeric(host, "cpu/topology/threads"),
    cpuMhz: numeric(host, "cpu/speed"),
    memoryBytes: numeric(host, "memory") || undefined,
    os: [word(host, "os/type"), release].filter(Boolean).join(" ") || undefined,
    osMajor: numeric(host, "os/version/major") ?? (leadingNumber ? Number(leadingNumber) : undefined),
    libvirtVersion: word(host, "libvirt_version/full_version"),
    agentVersion: word(host, "version/full_version") ?? (dotted.join(".") || undefined),
    iscsiInitiator: word(host, "iscsi/initiator"),
  };
}

/** A status says which fields the engine does not show, so none is given its default here. */
const AS_SHOWN = Object.fromEntries(HOST_ROWS.map((row) => [row.name, { ...row, default: undefined }]));

/** The host's own fields, from either API. */
export function hostOf(host: Element, apiVersion: 3 | 4): CurrentHost {
  const power = first(host, "power_management");
  return {
    address: "",
    comment: "",
    ...readFields(AS_SHOWN, host, apiVersion),
    ...namedOf(host),
    clusterId: word(host, "cluster/id") ?? "",
    status: statusOf(host) ?? "unknown",
    statusDetail: word(host, "status/detail") ?? word(host, "status_detail"),
    port: numeric(host, "port") ?? HOST_DEFAULTS.port,
    spm: flag(host, "storage_manager") ?? statusOf(first(host, "spm")) === "spm",
    updateAvailable: flag(host, "update_available"),
    reinstallationRequired: flag(host, "reinstallation_required"),
    runningVms: numeric(host, "summary/total") ?? 0,
    powerManagement: {
      enabled: flag(power, "enabled") ?? false,
      kdump: flag(power, "kdump_detection"),
      proxies: all(power, "pm_proxies/pm_proxy").flatMap((proxy) => word(proxy, "type")?.toLowerCase() ?? []),
    },
    hardware: hardwareOf(host),
    markers: [],
  };
}

/** Old engines list these among the options of every agent, with no value unless one was set. */
const PADDING = ["port", "secure", "slot"];

export function agentOf(agent: Element): FenceAgent {
  const options = Object.entries(settingsAt(agent, "options/option"));
  const flags = options.filter(([name, value]) => !value && !PADDING.includes(name)).map(([name]) => name);
  return {
    id: word(agent, "id"),
    type: word(agent, "type") ?? "",
    address: word(agent, "address") ?? "",
    username: text(agent, "username") ?? "",
    order: numeric(agent, "order") ?? 1,
    options: Object.fromEntries(options.filter(([, value]) => value)),
    ...(flags.length > 0 && { flags }),
  };
}

/** Up to 3.5 a host holds a primary and a secondary agent; the oldest engines show the primary's fields only. */
export function agentsInside(host: Element): FenceAgent[] {
  const listed = all(host, "power_management/agents/agent");
  return (listed.length ? listed : all(host, "power_management"))
    .map((agent) => (flag(agent, "concurrent") ? { ...agentOf(agent), order: 1 } : agentOf(agent)))
    .filter((agent) => agent.address);
}
