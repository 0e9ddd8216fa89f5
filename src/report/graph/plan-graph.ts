/** The wiring that a plan gives its hosts, with what changes marked. */
import type { Ipv6 } from "../../model/address.js";
import { sameBond } from "../../model/bond.js";
import { named } from "../../model/compare.js";
import type { DiagramGroup, Mark } from "../../model/diagram.js";
import { groupBy } from "../../model/group-by.js";
import { attachmentOf, type Layout, sameAttachment } from "../../model/layout.js";
import { changesNetworks, layoutAfter, NO_LAYOUT } from "../../model/layout-after.js";
import type { HostPlan, Plan } from "../../model/plan.js";
import { subnetOf } from "../../model/subnet.js";
import { bondDetails, draw, keyOf, type Link, type Part } from "./draw.js";

type VlanOf = (network: string) => number | undefined;

function addressDetails(ip: Ipv6 | undefined): string[] {
  if (!ip || ip.method === "none") return [];
  return [ip.method === "static" ? subnetOf(ip) : ip.method];
}

/** NICs that carry nothing are left out. */
function partsOf({ bonds, attachments }: Layout, vlanOf: VlanOf): Part[] {
  const linkTo = (name: string): Link => ({ kind: named(bonds, name) ? "bond" : "nic", name });
  const parts: Part[] = [
    ...bonds.map(
      ({ name, slaves, options }): Part => ({
        kind: "bond",
        name,
        details: bondDetails(options),
        links: slaves.map(linkTo),
      }),
    ),
    ...attachments.map(
      ({ network, ipv4, ipv6, interface: carrier }): Part => ({
        kind: "network",
        name: network,
        details: [...addressDetails(ipv4), ...addressDetails(ipv6)],
        links: [{ ...linkTo(carrier), vlan: vlanOf(network) }],
      }),
    ),
  ];
  const nics = new Set(parts.flatMap(({ links }) => links.flatMap(({ kind, name }) => (kind === "nic" ? name : []))));
  return [...[...nics].map((name): Part => ({ kind: "nic", name, details: [], links: [] })), ...parts];
}

function hasChanged({ kind, name }: Part, before: Layout, after: Layout): boolean {
  if (kind === "bond") {
    const old = named(before.bonds, name);
    const next = named(after.bonds, name);
    return Boolean(old && next && !sameBond(old, next));
  }
  const old = attachmentOf(before, name);
  const next = attachmentOf(after, name);
  return kind === "network" && Boolean(old && next && !sameAttachment(old, next));
}

const marked = (links: readonly Link[], others: readonly Link[], mark: Mark): Link[] =>
  links.map((link) => (others.some((other) => keyOf(other) === keyOf(link)) ? link : { ...link, mark }));

/** A NIC neither comes nor goes, so only its lines are marked. */
function markedParts(before: Layout, after: Layout, vlanOf: VlanOf): Part[] {
  const old = new Map(partsOf(before, vlanOf).map((part) => [keyOf(part), part]));
  const next = new Map(partsOf(after, vlanOf).map((part) => [keyOf(part), part]));
  return [...new Map([...old, ...next])].map(([key, part]) => {
    if (part.kind === "nic") return part;
    const oldLinks = old.get(key)?.links ?? [];
    const nextLinks = next.get(key)?.links ?? [];
    const gone = marked(oldLinks, nextLinks, "removed").filter(({ mark }) => mark);
    const links = [...marked(nextLinks, oldLinks, "new"), ...gone];
    if (!old.has(key)) return { ...part, links, mark: "new" };
    if (!next.has(key)) return { ...part, links, mark: "removed" };
    return { ...part, links, mark: hasChanged(part, before, after) ? "changed" : undefined };
  });
}

/** Undefined for a host whose networks stay, and for one of which an earlier release stored no layout. */
function partsAfter({ action, before, steps, cluster }: HostPlan, { vlans = [] }: Plan): Part[] | undefined {
  const operations = steps.map(({ operation }) => operation).filter(changesNetworks);
  const start = action === "change" ? before?.layout : NO_LAYOUT;
  if (!start || operations.length === 0) return undefined;
  const end = operations.reduce((layout, operation) => layoutAfter(layout, operation, before?.networkLabels), start);
  const tags = new Map(vlans.filter((one) => one.cluster === cluster).map(({ network, vlan }) => [network, vlan]));
  const parts = markedParts(start, end, (network) => tags.get(network));
  return parts.some(({ mark }) => mark) ? parts : undefined;
}

/** Hosts that get the same change may still differ in what stays. */
export function plannedDiagrams(hosts: readonly HostPlan[], plan: Plan): DiagramGroup[] {
  const drawn = hosts.flatMap((host) => {
    const parts = partsAfter(host, plan);
    return parts ? [{ host, diagram: draw(parts) }] : [];
  });
  return [...groupBy(drawn, ({ diagram }) => JSON.stringify(diagram)).values()].map((alike) => ({
    cluster: alike[0].host.cluster,
    hosts: alike.map(({ host }) => host.name),
    ...alike[0].diagram,
  }));
}
