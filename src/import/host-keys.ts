/** Finds the key of a host that a change is about, with the value that it has in a state. */
import type { Fields } from "../config/checks/check-data.js";
import type { Written } from "../kinds/field.js";
import { HOST_ROWS, type HostRow } from "../kinds/host.js";
import { effectiveOption, isOn } from "../model/bond.js";
import { named, sorted } from "../model/compare.js";
import type { FenceAgent } from "../model/current.js";
import type { HostState } from "../model/host-state.js";
import { type Attachment, attachmentOf, type Layout } from "../model/layout.js";
import type { HostFields } from "../model/operation.js";
import { fieldsOf, mayHoldSecret, SECRET_REASON, settingFields, settingsMayHoldSecret, valueAt } from "./draft.js";
import { absentAt, type Key, NO_KEY, type Obstacle, startsWith } from "./keys.js";
import { bondFields, ipValue } from "./network-fields.js";
import { asValue, whySettingsUnwritable } from "./table-fields.js";

type Path = readonly string[];

export const AGENTS_PATH: Path = ["powerManagement", "agents"];

const UNKNOWN: Obstacle = { reason: "Its value is not on record." };

function rowKey({ name, path, isLearned, mayHoldSecret: isWary }: HostRow, fields: HostFields): Key | Obstacle {
  const value = fields[name];
  if (value === undefined) return UNKNOWN;
  if (isWary && mayHoldSecret(String(value))) return { reason: SECRET_REASON };
  return { path, value: isLearned && value === "" ? undefined : value };
}

function bondKey([, name = "", ...below]: Path, layout: Layout): Key {
  const bond = named(layout.bonds, name);
  if (!bond) return absentAt("bonds", name);
  const path = ["bonds", name, ...below];
  // A host leaves out a link monitor that has its default, and `absent` would read as no monitor.
  const miimon = below[1] === "miimon" && isOn(bond.options, "miimon") && effectiveOption(bond.options, "miimon");
  const value = miimon ? Number(miimon) : valueAt(bondFields(bond), below);
  return value === undefined && below[0] === "options" ? absentAt(...path) : { path, value };
}

function attachmentKey(path: Path, attachment: Attachment): Key | Obstacle {
  const [, , key, property = ""] = path;
  if (attachment.unmanaged) return { reason: "The cluster has no such network." };
  switch (key) {
    case "interface":
      return { path, value: attachment.interface };
    case "ipv4":
    case "ipv6": {
      const ip = attachment[key];
      return ip ? { path, value: ipValue(ip) } : { reason: "The engine reports no usable address." };
    }
    case "dns":
      return { path, value: [...attachment.dns] };
    case "properties": {
      const reason = whySettingsUnwritable(attachment.properties);
      const value = settingFields(attachment.properties).get(property);
      if (reason) return { reason };
      return value === undefined ? absentAt(...path) : { path, value };
    }
    default:
      return NO_KEY;
  }
}

function layoutKey(path: Path, layout: Layout): Key | Obstacle {
  const [section, name = ""] = path;
  if (section === "bonds") return bondKey(path, layout);
  if (section === "labels") {
    const names = layout.labels.filter((label) => label.interface === name).map((label) => label.name);
    return names.length > 0 ? { path, value: sorted(names) } : absentAt(...path);
  }
  const attachment = attachmentOf(layout, name);
  return attachment ? attachmentKey(path, attachment) : absentAt("networks", name);
}

/** All that a file can say of an agent. Options that may hold a secret are left out. */
export const agentFields = ({ type, address, username, order, options }: FenceAgent): Fields =>
  fieldsOf({
    type,
    address,
    username,
    order,
    options: settingsMayHoldSecret(options) ? undefined : settingFields(options),
  });

function agentsKey([, , , key]: Path, agents: readonly FenceAgent[] | undefined): Key | Obstacle {
  if (!agents) return UNKNOWN;
  if (key === "password") return { reason: "The engine never shows a password." };
  if (key === "flags") return NO_KEY;
  const isSecret = key === "options" && agents.some(({ options }) => settingsMayHoldSecret(options));
  return isSecret ? { reason: SECRET_REASON } : { path: AGENTS_PATH, value: agents.map(agentFields) };
}

/** `path` is that of a change, which is the path of its key except for the status and for fence agents. */
export function hostKey(path: Path, state: HostState): Key | Obstacle {
  const row = HOST_ROWS.find((one) => startsWith(path, one.path));
  if (row) return rowKey(row, state.fields);
  if (startsWith(path, AGENTS_PATH)) return agentsKey(path, state.agents);
  const { cluster, port, hostedEngine, status, tags, power, layout } = state;
  switch (path[0]) {
    case "bonds":
    case "networks":
    case "labels":
      return layout ? layoutKey(path, layout) : UNKNOWN;
    case "status":
      return status === "up" || status === "maintenance" ? { path: ["state"], value: status } : NO_KEY;
    case "cluster":
    case "port":
    case "hostedEngine":
    case "tags":
    case "powerManagement": {
      const all = { cluster, port, hostedEngine, tags: tags && sorted(tags), powerManagement: power };
      const value = valueAt(asValue(all as Written), path);
      return value === undefined ? UNKNOWN : { path, value };
    }
    default:
      return NO_KEY;
  }
}
