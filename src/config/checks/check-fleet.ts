/** Checks hosts against one another. Paths start at the name of a host. */
import { canonicalAddress } from "../../model/address.js";
import type { DesiredHost, KeyPath } from "../../model/desired.js";
import { fenceTarget } from "../../model/fence-agent.js";
import { groupBy } from "../../model/group-by.js";
import { listNames, type Report } from "../problems.js";

/** An address that a host takes for itself. */
interface Claim {
  readonly host: DesiredHost;
  readonly what: string;
  readonly path: KeyPath;
}

function claimsOf(host: DesiredHost): Claim[] {
  const claims: Claim[] = [];
  if (host.address !== undefined) {
    claims.push({ host, what: `the address ${canonicalAddress(host.address).toLowerCase()}`, path: ["address"] });
  }
  for (const [alias, mac] of Object.entries(host.macAliases ?? {})) {
    claims.push({ host, what: `the MAC address ${mac}`, path: ["aliases", alias, "mac"] });
  }
  for (const network of host.networks ?? []) {
    for (const family of ["ipv4", "ipv6"] as const) {
      const ip = network[family];
      if (ip?.method !== "static") continue;
      claims.push({ host, what: `${ip.address} on ${network.name}`, path: ["networks", network.name, family] });
    }
  }
  return claims;
}

/** Hosts that state different clusters may be on separate physical networks, so they do not collide. */
function collisions(claims: Claim[]): Claim[][] {
  if (claims.length < 2) return [];
  const byCluster = groupBy(claims, (claim) => claim.host.cluster);
  return byCluster.has(undefined) ? [claims] : [...byCluster.values()].filter((group) => group.length > 1);
}

/** Where the rule stands by which the value at a path follows from the host's name or number, if one does. */
type RuleAt = (path: KeyPath) => string | undefined;

function checkAddresses(hosts: readonly DesiredHost[], ruleAt: RuleAt, report: Report): void {
  // Later collisions repeat the words of a rule's first one, so that they are shown as one mistake.
  const firstOfRule = new Map<string | undefined, string>();
  const claims = groupBy(hosts.flatMap(claimsOf), (claim) => claim.what);
  for (const group of [...claims.values()].flatMap(collisions)) {
    const names = listNames(group.map((claim) => claim.host.name));
    // An address that is written out is the likelier cause than the rule that it runs into.
    const rank = ({ host, path }: Claim): number => (ruleAt([host.name, ...path]) ? 0 : 1);
    for (const { host, what, path } of group.toSorted((a, b) => rank(a) - rank(b)).slice(1)) {
      const hint = "Give each host its own, under the host rather than in a profile or an anchor.";
      const rule = ruleAt([host.name, ...path]);
      const message = firstOfRule.get(rule) ?? `The hosts ${names} share ${what}.`;
      if (rule) firstOfRule.set(rule, message);
      report("duplicate-address", [host.name, ...path], message, hint);
    }
  }
}

/** A warning only, since hosts may have been given one device long ago. The plan refuses to do that anew. */
export function findSharedFenceDevices(hosts: readonly DesiredHost[], warn: Report): void {
  const uses = hosts
    .filter(({ state }) => state !== "absent")
    .flatMap(({ name, powerManagement }) =>
      (powerManagement?.agents ?? []).map((agent, index) => ({ name, agent, index })),
    );
  for (const alike of groupBy(uses, ({ agent }) => JSON.stringify(fenceTarget(agent))).values()) {
    const names = [...new Set(alike.map(({ name }) => name))];
    const last = alike.at(-1);
    if (!last || names.length < 2) continue;
    warn(
      "duplicate-fence-device",
      [last.name, "powerManagement", "agents", last.index, "address"],
      `The hosts ${listNames(names)} share the fence device at ${last.agent.address}, with no option to tell them apart.`,
      'Give each its own address, or its own outlet with an option such as "port".',
    );
  }
}

/** Takes hosts or logical networks. */
export function checkRenames(present: readonly Pick<DesiredHost, "name" | "renamedFrom">[], report: Report): void {
  const declared = new Set(present.map(({ name }) => name));
  const successors = new Map<string, string>();
  for (const { name, renamedFrom } of present) {
    if (renamedFrom === undefined) continue;
    const path = [name, "renamedFrom"];
    const successor = successors.get(renamedFrom);
    if (renamedFrom === name) {
      report("invalid-rename", path, `${name} is renamed from itself.`, "Write its former name, or remove the key.");
    } else if (declared.has(renamedFrom)) {
      const message = `${name} is renamed from ${renamedFrom}, which is still declared.`;
      report("invalid-rename", path, message, "Remove the old entry.");
    } else if (successor !== undefined) {
      const message = `Both ${successor} and ${name} are renamed from ${renamedFrom}.`;
      report("invalid-rename", path, message, "Keep one of them.");
    }
    successors.set(renamedFrom, successor ?? name);
  }
}

/** Takes the hosts that are not absent. */
export function checkFleet(hosts: readonly DesiredHost[], ruleAt: RuleAt, report: Report): void {
  checkAddresses(hosts, ruleAt, report);
  checkRenames(hosts, report);
}
