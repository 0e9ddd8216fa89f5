/** What `plan`, `drift` and `status` say of a network change that a run has made and not yet checked. */
import { formatIp } from "./address.js";
import type { DesiredBond, DesiredNetwork } from "./desired.js";
import { checksOwed, type RollbackPoint } from "./rollback-point.js";
import { someOf } from "./some-of.js";

export interface OwedCheck {
  readonly host: string;
  readonly cluster: string;
  /** Such as `link` and `lacp`. Empty when this release cannot read the record. */
  readonly checks: readonly string[];
  /** What a rollback would bring back, in words. */
  readonly previous: readonly string[];
}

const describeBond = (bond: DesiredBond): string =>
  bond.absent ? `no ${bond.name}` : `${bond.name} of ${bond.slaves?.join(", ")} in mode ${bond.mode}`;

function describeNetwork(network: DesiredNetwork): string {
  if ("absent" in network) return `no ${network.name}`;
  const { name, interface: carrier, ipv4 } = network;
  return `${name} on ${carrier}${ipv4 && ipv4.method !== "none" ? ` with ${formatIp(ipv4)}` : ""}`;
}

export function owedCheckOf(host: string, cluster: string, point: RollbackPoint | undefined): OwedCheck {
  const { networks = [], bonds = [], labels = [] } = point?.previous ?? {};
  const previous = [
    ...networks.map(describeNetwork),
    ...bonds.map(describeBond),
    ...labels.map((one) => `${one.interface} with the labels ${one.names.join(", ") || "removed"}`),
  ];
  return { host, cluster, checks: point ? checksOwed(point) : [], previous };
}

/** Such as "a check (link, lacp)". */
export const describeOwed = ({ checks }: Pick<OwedCheck, "checks">): string =>
  checks.length > 0 ? `a check (${checks.join(", ")})` : "a check whose record this release cannot read";

export function describeDebt(check: Pick<OwedCheck, "checks" | "previous">): string {
  const previous = check.previous.length > 0 ? `; before the change it had ${someOf(check.previous)}` : "";
  return `its last network change is owed ${describeOwed(check)}${previous}`;
}
