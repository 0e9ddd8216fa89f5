/**
 * The facts that a host's plan rests on, as text by field. Leases, counters and link state are not among them.
 * Every list has a fact of its own, so looking at the recorded fields again also finds what was added since.
 */

import { formatIp } from "../model/address.js";
import { named, pairsOf, type Settings, sorted } from "../model/compare.js";
import type { Aspect, ClusterNetwork, CurrentHost, Networking } from "../model/current.js";
import { describeGrant } from "../model/directory.js";
import { agentName, hidesSecondAgent } from "../model/fence-agent.js";
import { isTransitional } from "../model/host-status.js";
import { runningIp } from "../model/reported-ip.js";
import type { HostDraft, HostInput } from "./draft.js";
import { managedFields } from "./host/fields.js";
import { deploymentOf } from "./host/hosted-engine.js";
import { holdsGrant } from "./host/permissions.js";
import { affectsService } from "./operations.js";
import { bricksOf } from "./quorum.js";
import { describeOutOfSync } from "./wiring/changes.js";
import { type OutsideAddress, outsideAddresses } from "./wiring/outside-addresses.js";

type Fact = readonly [field: string, value: string];
export type Observed = Readonly<Record<string, string>>;

const NONE = "none";
const AGENTS_FACT = "powerManagement.agents";
const list = (items: readonly string[]): string => items.join(", ") || NONE;
const names = (items: readonly { readonly name: string }[]): string => list(sorted(items.map(({ name }) => name)));
const pairs = (settings: Settings): string => list(pairsOf(settings));

function outsideText({ device, family, ip }: OutsideAddress): string {
  const isFixed = runningIp(device, family)?.method === "static";
  return `${isFixed ? formatIp(ip) : `a lease of ${family}`} on ${device.name}`;
}

function networkFacts({ layout, devices, outOfSync }: Networking, withLabels: boolean): Fact[] {
  const labels = layout.labels.map((label) => `${label.name} on ${label.interface}`);
  return [
    ["interfaces", list(sorted(layout.nics))],
    ["bonds", names(layout.bonds)],
    ["networks", list(sorted(layout.attachments.map(({ network }) => network)))],
    ["out of sync", list(sorted(outOfSync.map(({ network }) => network)))],
    ...outOfSync
      .filter(({ isForeseen }) => !isForeseen)
      .map((entry): Fact => [`networks.${entry.network}.sync`, describeOutOfSync(entry)]),
    ["outside addresses", list(outsideAddresses(devices).map(outsideText))],
    ...(withLabels ? [["labels", list(sorted(labels))] as const] : []),
    ...layout.bonds.flatMap(({ name, slaves, options }): Fact[] => [
      [`bonds.${name}.slaves`, list(sorted(slaves))],
      [`bonds.${name}.options`, pairs(options)],
    ]),
    ...layout.attachments.flatMap(({ network, interface: carrier, ipv4, ipv6, dns, properties }): Fact[] => [
      [`networks.${network}.interface`, carrier],
      [`networks.${network}.ipv4`, ipv4 ? formatIp(ipv4) : "unknown"],
      [`networks.${network}.ipv6`, ipv6 ? formatIp(ipv6) : "unknown"],
      [`networks.${network}.dns`, list(dns)],
      [`networks.${network}.properties`, pairs(properties)],
    ]),
  ];
}

function definitionText(
  { vlan, mtu, vm, required, management, roles, label }: ClusterNetwork,
  withLabels: boolean,
): string {
  const traits = [
    vm && "VM",
    required && "required",
    management && "management",
    withLabels && label && `label ${label}`,
  ];
  const basics = [vlan === undefined ? "untagged" : `VLAN ${vlan}`, `MTU ${mtu || "default"}`];
  return [...basics, ...traits, ...sorted(roles)].filter(Boolean).join(", ");
}

function definitionFacts(
  { desired, targetCluster }: HostInput,
  networking: Networking | undefined,
  withLabels: boolean,
): Fact[] {
  const used = [
    ...(desired.networks ?? []).map(({ name }) => name),
    ...(networking?.layout.attachments ?? []).map(({ network }) => network),
  ];
  return used.map((name) => {
    const definition = named(targetCluster.networks, name);
    return [`the definition of ${name}`, definition ? definitionText(definition, withLabels) : NONE];
  });
}

function settingsFacts({ desired, fleet }: HostInput, current: CurrentHost, aspects: readonly Aspect[]): Fact[] {
  const { enabled, kdump, proxies } = current.powerManagement;
  const agents = (current.fenceAgents ?? []).map(
    (agent) => `${agentName(agent)} (user ${agent.username}, order ${agent.order}, options ${pairs(agent.options)})`,
  );
  const held = (desired.permissions ?? []).filter((grant) => holdsGrant(current, grant, fleet.directory));
  const facts: (Fact | false | undefined)[] = [
    aspects.includes("tags") && ["tags", names(current.tags ?? [])],
    aspects.includes("fenceAgents") && [AGENTS_FACT, list(sorted(agents))],
    aspects.includes("permissions") && ["permissions", list(held.map(describeGrant))],
    desired.powerManagement && [
      "powerManagement",
      `enabled ${enabled}, kdump ${kdump ?? NONE}, proxies ${list(proxies)}`,
    ],
  ];
  return facts.filter((fact) => typeof fact === "object");
}

interface Depth {
  readonly aspects: readonly Aspect[];
  /** Its status and networks hold still. */
  readonly settled: boolean;
  readonly bricks: boolean;
}

function factsOf(input: HostInput, { aspects, settled, bricks }: Depth): Observed {
  const { desired, current, currentCluster } = input;
  const withLabels = aspects.includes("labels");
  const networking = settled && aspects.includes("networks") ? current?.networking : undefined;
  const definitions = definitionFacts(input, networking, withLabels);
  if (!current) return Object.fromEntries([["host", "absent"], ...definitions]);
  return Object.fromEntries([
    ["host", current.id],
    ["address", current.address],
    ["cluster", currentCluster.name],
    ["markers", names(current.markers)],
    ...(settled ? [["status", current.status]] : []),
    ...(bricks ? [["bricks", names(bricksOf(current.id, currentCluster))]] : []),
    ...(input.fleet.deployments && deploymentOf(input) ? [["hostedEngine", "deployed"]] : []),
    ...managedFields(desired, current),
    ...settingsFacts(input, current, aspects),
    ...(networking ? networkFacts(networking, withLabels) : []),
    ...definitions,
  ]);
}

export const observe = ({ input, steps }: HostDraft, aspects: readonly Aspect[]): Observed =>
  factsOf(input, {
    aspects,
    settled: !isTransitional(input.current?.status ?? ""),
    bricks: input.currentCluster.gluster && steps.some(({ operation }) => affectsService(operation)),
  });

/** The management network is required, whether or not the engine flags it so. */
const withoutImplied = (fact: string): string => fact.replace("required, management", "management");

/** What is no longer as it was observed, in words. `extra` holds facts that are not part of a host. */
export function staleFacts(
  observed: Observed,
  input: HostInput,
  aspects: readonly Aspect[],
  extra: Observed,
): string[] {
  const now = { ...factsOf(input, { aspects, settled: true, bricks: "bricks" in observed }), ...extra };
  if (now.host !== observed.host) {
    return [observed.host === "absent" ? "it exists now" : now.host === "absent" ? "it is gone" : "it was added anew"];
  }
  // An agent that is out of sight has not gone.
  const isHidden = input.current && hidesSecondAgent(input.current, input.currentCluster);
  const holds = (field: string, value: string): boolean =>
    isHidden && field === AGENTS_FACT
      ? value.includes(now[field] ?? NONE)
      : withoutImplied(now[field] ?? NONE) === withoutImplied(value);
  return Object.entries(observed)
    .filter(([field, value]) => !holds(field, value))
    .map(([field, value]) => `${field} was ${value} and is now ${now[field] ?? NONE}`);
}

/** The same facts, as they are now. */
export function observedAgain(observed: Observed, input: HostInput, aspects: readonly Aspect[]): Observed {
  const now = factsOf(input, { aspects, settled: true, bricks: "bricks" in observed });
  const isOfNetworks = (field: string): boolean => /^(?:bonds|networks|the definition of )/.test(field);
  return { ...Object.fromEntries(Object.entries(observed).filter(([field]) => !isOfNetworks(field))), ...now };
}
