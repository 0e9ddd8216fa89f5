/** Apply plans the stored declaration again after an installation, a move or a wait. It must lead where the steps do. */
import { sameIp } from "../../model/address.js";
import { effectiveOption, modeOf, optionNumber, unreportedOptions } from "../../model/bond.js";
import { named, sameList, sameSet, sameSettings } from "../../model/compare.js";
import type { DesiredBond, DesiredHost, DesiredNetwork } from "../../model/desired.js";
import { describeGrant } from "../../model/directory.js";
import { attachmentOf, type Layout } from "../../model/layout.js";
import type { Change, HostPlan } from "../../model/plan.js";
import { diffField } from "../changes.js";
import { addressKey, fieldsToSet } from "../host/fields.js";
import { definitionIn, factOf } from "./facts.js";
import type { Objection } from "./rule.js";
import { meetsAgent, powerValuesOf } from "./settings-rules.js";
import { listAt, type Sketch, valuesOf } from "./sketch.js";

function meetsBond({ name, absent, slaves, mode, options = {} }: DesiredBond, layout: Layout): boolean {
  const bond = named(layout.bonds, name);
  if (absent || !bond) return Boolean(absent) === !bond;
  const holds = ([option, value]: [string, string | null]): boolean => {
    // A bond keeps a link monitor, whatever is taken out.
    if (option === "miimon" && value === null) return true;
    const { [option]: _, ...others } = bond.options;
    const wanted = value === null ? others : { ...others, [option]: optionNumber(option, value) };
    const isUnreported = unreportedOptions(bond.options, wanted).length > 0;
    return isUnreported || effectiveOption(wanted, option) === effectiveOption(bond.options, option);
  };
  return (
    (!slaves || sameSet(slaves, bond.slaves)) &&
    (mode === undefined || mode === modeOf(bond.options)) &&
    Object.entries(options).every(holds)
  );
}

function meetsNetwork(declared: DesiredNetwork, layout: Layout): boolean {
  const own = attachmentOf(layout, declared.name);
  if (declared.absent || !own) return Boolean(declared.absent) === !own;
  const { interface: carrier, ipv4, ipv6, dns, properties } = { ...own, ...declared };
  const isAddressed = sameIp(ipv4, own.ipv4) && sameIp(ipv6, own.ipv6 ?? (ipv6?.method === "none" ? ipv6 : undefined));
  return carrier === own.interface && isAddressed && sameList(dns, own.dns) && sameSettings(properties, own.properties);
}

const isLabelled = (layout: Layout, carrier: unknown): boolean =>
  layout.labels.some((label) => label.interface === carrier);

export function unmetWiring(plan: HostPlan, { layout }: Sketch): string[] {
  const { bonds, networks, labels, unlisted } = plan.desired;
  const on = (carrier: string): string[] => layout.labels.flatMap((one) => (one.interface === carrier ? one.name : []));
  const isStray = (network: string): boolean => {
    const definition = definitionIn(plan, network);
    return Boolean(
      definition && !definition.management && !named(layout.labels, definition.label) && !named(networks, network),
    );
  };
  const strays = [
    ...(bonds ? layout.bonds.filter(({ name }) => !named(bonds, name)).map(({ name }) => `bonds.${name}`) : []),
    ...(networks
      ? layout.attachments.filter(({ network }) => isStray(network)).map(({ network }) => `networks.${network}`)
      : []),
    ...(labels
      ? layout.labels.filter((one) => !labels.some(({ names }) => names.includes(one.name))).map(() => "labels")
      : []),
  ];
  return [
    ...(bonds ?? []).filter((bond) => !meetsBond(bond, layout)).map(({ name }) => `bonds.${name}`),
    ...(networks ?? []).filter((network) => !meetsNetwork(network, layout)).map(({ name }) => `networks.${name}`),
    ...(labels ?? [])
      .filter((entry) => !sameSet(entry.names, on(entry.interface)))
      .map((entry) => `labels.${entry.interface}`),
    ...(unlisted === "keep" ? [] : strays),
  ];
}

export function meetsAgents({ powerManagement }: DesiredHost, { agents, hidesAgent }: Sketch): boolean {
  const declared = powerManagement?.agents;
  if (!declared) return true;
  const isDeclared = agents.every((agent) => declared.some((one) => meetsAgent(agent, one)));
  if (hidesAgent) return isDeclared;
  return (
    isDeclared &&
    agents.length === declared.length &&
    declared.every((one) => agents.some((agent) => meetsAgent(agent, one)))
  );
}

export function unmetSettings(plan: HostPlan, end: Sketch): (string | false | undefined)[] {
  const { desired } = plan;
  const { tags, permissions, hostedEngine, state } = desired;
  const declared = { ...valuesOf(fieldsToSet(desired, undefined)), ...powerValuesOf(desired.powerManagement ?? {}) };
  const isMet = (field: string): boolean =>
    field === "address"
      ? addressKey(String(end.values.address)) === addressKey(desired.address ?? "")
      : diffField(
          [field],
          end.values[field] ?? (field === "powerManagement.enabled" ? false : undefined),
          declared[field],
        ).length === 0;
  // The engine cannot tell about the deployment of a host that stays in maintenance.
  const isParked = factOf(plan, "status") === "maintenance" && state !== "up";
  return [
    ...Object.keys(declared).filter((field) => !isMet(field)),
    end.values.cluster !== plan.cluster && "cluster",
    state && end.status !== undefined && end.status !== state && "state",
    hostedEngine !== undefined && hostedEngine !== end.deployed && !isParked && "hostedEngine",
    tags && !sameSet(tags, listAt(end, "tags")) && "tags",
    permissions?.length !== 0 &&
      permissions &&
      !sameSet(permissions.map(describeGrant), listAt(end, "permissions")) &&
      "permissions",
  ];
}

/** Whether the declaration calls for a change of the layout at all. Whether it calls for that value is a matter of the end. */
function isCalledFor(
  { path: [section, name = "", key = ""], before, after }: Change,
  { desired }: HostPlan,
  from: Layout,
  to: Layout,
): boolean {
  const isComplete = desired.unlisted !== "keep";
  if (section === "labels") return desired.labels !== undefined || !named(to.bonds, name);
  if (section === "bonds") {
    const bond = named(desired.bonds, name);
    if (!named(to.bonds, name)) return bond !== undefined || (desired.bonds !== undefined && isComplete);
    // A new bond is 802.3ad unless it says otherwise, and options follow from the mode and from each other.
    return bond !== undefined && (key in bond || key === "options" || (before === null && after === "802.3ad"));
  }
  const [old, declared] = [attachmentOf(from, name), named(desired.networks, name)];
  if (isLabelled(from, old?.interface) && (after === null || after === "none")) return true;
  if (!attachmentOf(to, name)) return declared !== undefined || (desired.networks !== undefined && isComplete);
  return (
    (declared !== undefined && key in declared) || (key === "interface" && before !== after && isLabelled(to, after))
  );
}

export const uncalledFor = (changes: readonly Change[], plan: HostPlan, from: Layout, to: Layout): Objection[] =>
  changes.map(
    (change) => !isCalledFor(change, plan, from, to) && `its steps change ${change.field}, which is not declared`,
  );
