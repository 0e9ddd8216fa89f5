/** What the engine demands of a network that is attached or changed. It checks the kept parts too. */

import { sameList, setting } from "../../model/compare.js";
import type { ClusterNetwork } from "../../model/current.js";
import { type Attachment, attachmentOf, attachmentsOn } from "../../model/layout.js";
import { didYouMean } from "../../model/suggest.js";
import { needChoices } from "../../model/unread.js";
import { describeOutOfSync } from "./changes.js";
import { definitionOf, rolesOf, type Transition } from "./transition.js";

const FIRST_OS_WITHOUT_AUTOCONF = 8;

export const hasAddress = ({ ipv4, ipv6 }: Attachment): boolean =>
  [ipv4, ipv6].some((ip) => ip !== undefined && ip.method !== "none");

function checkAddressing({ input, findings }: Transition, next: Attachment, definition: ClusterNetwork): void {
  const { capabilities } = input.targetCluster;
  const { network, ipv4, ipv6 } = next;
  const refuse = (code: string, key: string, problem: string, hint: string): void =>
    findings.refuse(code, ["networks", network, key], `${network} on ${findings.host} ${problem}.`, hint);

  for (const family of capabilities.ipv6 ? (["ipv4", "ipv6"] as const) : (["ipv4"] as const)) {
    if (!next[family])
      refuse("unusable-address", family, `has an ${family} setting that cannot be sent again`, `Write its ${family}.`);
  }
  if (ipv4?.method === "static" && ipv4.gateway && !definition.management && !capabilities.gatewayOutsideManagement) {
    refuse(
      "gateway-not-allowed",
      "ipv4",
      "has a gateway, which this cluster allows on the management network only",
      "Remove the gateway.",
    );
  }
  const routes = definition.roles.includes("default_route");
  if (ipv6?.method === "static" && ipv6.gateway && !routes && capabilities.ipv6GatewayNeedsDefaultRoute) {
    refuse(
      "gateway-not-allowed",
      "ipv6",
      "has an IPv6 gateway, which only the default route network may have",
      "Remove the gateway.",
    );
  }
  const osMajor = input.current?.hardware.osMajor ?? FIRST_OS_WITHOUT_AUTOCONF;
  if (ipv6?.method === "autoconf" && capabilities.refusesAutoconfOnNewHosts && osMajor >= FIRST_OS_WITHOUT_AUTOCONF) {
    refuse(
      "autoconf-not-allowed",
      "ipv6",
      "has autoconf, which the engine refuses on this host's OS",
      "Write poly_dhcp_autoconf.",
    );
  }
  if (
    capabilities.roleNetworksNeedAddress &&
    definition.roles.length > 0 &&
    !definition.management &&
    !hasAddress(next)
  ) {
    refuse(
      "role-needs-address",
      "ipv4",
      `needs an address, since it is the ${definition.roles.join(" and ")} network`,
      "Write one, or dhcp.",
    );
  }
}

/** The engine stores name servers on any network, and sends the host only those of the one with the default route. */
function routingNetwork(transition: Transition): string | undefined {
  const { networks } = transition.input.targetCluster;
  const routing = networks.find((network) => rolesOf(transition, network).includes("default_route"));
  return (routing ?? networks.find(({ management }) => management))?.name;
}

function checkNameServers(transition: Transition, { network, dns }: Attachment): void {
  const { start, findings } = transition;
  const routing = routingNetwork(transition);
  if (dns.length === 0 || network === routing || sameList(dns, attachmentOf(start.layout, network)?.dns ?? [])) return;
  const message = `Name servers on ${network} would never reach ${findings.host}, since ${network} does not have the default route.`;
  findings.refuse("dns-without-default-route", ["networks", network, "dns"], message, `Write them under ${routing}.`);
}

/** Name servers that the engine has stored already stop no plan. */
export function noteIdleNameServers(transition: Transition): void {
  const { input, start, findings } = transition;
  for (const { name, dns = [] } of input.desired.networks ?? []) {
    if (dns.length === 0 || name === routingNetwork(transition)) continue;
    if (!sameList(dns, attachmentOf(start.layout, name)?.dns ?? [])) continue;
    findings.note(`The name servers of ${name} have no effect, since ${name} does not have the default route.`);
  }
}

/** The patterns are Java's. One that cannot be read here is left to the engine. */
function matches(value: string, pattern: string): boolean {
  try {
    return new RegExp(`^(?:${pattern})$`, "u").test(value);
  } catch {
    return true;
  }
}

function checkProperties({ input, findings }: Transition, { network, properties }: Attachment): void {
  const { targetCluster, fleet, isReplanned } = input;
  for (const [name, value] of Object.entries(isReplanned ? {} : properties)) {
    const known = needChoices(fleet, targetCluster).properties;
    if (!known) return;
    const path = ["networks", network, "properties", name];
    const pattern = setting(known, name);
    if (pattern === undefined) {
      const names = Object.keys(known);
      const hint = didYouMean(name, names) ?? `It has ${names.join(", ") || "none"}. engine-config defines more.`;
      findings.refuse("unknown-property", path, `Cluster ${targetCluster.name} has no custom property ${name}.`, hint);
    } else if (!matches(value, pattern)) {
      const message = `The engine refuses this value for ${name} of ${network} on ${findings.host}.`;
      findings.refuse("invalid-property", path, message, `It must match ${pattern}`);
    }
  }
}

function checkObstacles({ input, start, target, findings }: Transition, next: Attachment): void {
  const arrives = attachmentOf(start.layout, next.network)?.interface !== next.interface;
  if (!arrives && !input.targetCluster.capabilities.guardsUnmanagedNetworks) return;
  for (const { network, unmanaged } of attachmentsOn(target, next.interface)) {
    if (!unmanaged || network === next.network) continue;
    findings.refuse(
      "unmanaged-network-in-the-way",
      ["networks", next.network, "interface"],
      `${network} is in the way of ${next.network}: it is on ${next.interface} of ${findings.host}, but cluster ${input.targetCluster.name} does not know it.`,
      `Write "${network}: absent" to remove it, or use another interface.`,
    );
  }
}

/** The rules that an edit of a definition can break for an attachment that stays as it is. */
export function checkFit(transition: Transition, next: Attachment): void {
  const { network, properties } = next;
  const { findings } = transition;
  if (definitionOf(transition, network)?.vm === false && setting(properties, "bridge_opts") !== undefined) {
    const message = `${network} on ${findings.host} is no VM network, so it has no bridge for bridge_opts.`;
    findings.refuse("invalid-property", ["networks", network, "properties"], message, "Remove the property.");
  }
  checkObstacles(transition, next);
}

export function checkAttachments(transition: Transition): void {
  const { start, target, delta, sync, findings } = transition;
  for (const next of target.attachments) {
    const { network } = next;
    const definition = definitionOf(transition, network);
    if (!definition || !(delta.attachments.includes(next) || sync.includes(network))) continue;
    if (definition.external) {
      findings.refuse(
        "external-network",
        ["networks", network],
        `${network} belongs to an external provider, so no host can attach it.`,
      );
    }
    const outOfSync = start.outOfSync.find((entry) => entry.network === network);
    if (outOfSync && !sync.includes(network)) {
      const message = `${network} on ${findings.host} is ${describeOutOfSync(outOfSync)}, so the engine will not change it.`;
      findings.refuse(
        "out-of-sync",
        ["networks", network],
        message,
        'Add "sync: true" to re-apply its definition with the change.',
      );
    }
    checkAddressing(transition, next, definition);
    checkNameServers(transition, next);
    checkProperties(transition, next);
    checkFit(transition, next);
  }
  for (const label of delta.labels) {
    const obstacle = attachmentsOn(target, label.interface).find(({ unmanaged }) => unmanaged)?.network;
    if (obstacle === undefined) continue;
    const message = `The unmanaged network ${obstacle} on ${label.interface} of ${findings.host} is in the way of the label ${label.name}.`;
    findings.refuse(
      "unmanaged-network-in-the-way",
      ["labels", label.interface],
      message,
      `Write "${obstacle}: absent" to remove it.`,
    );
  }
}
