/** What an 802.3ad bond negotiates with the switch, as of the engine's record. */
import { modeOf } from "./bonds.js";
import type { Device } from "./devices.js";
import type { Bond, Host, Nic } from "./model.js";

interface Negotiation {
  readonly partnerMac: string;
  /** The bond sends through this aggregator alone. */
  readonly aggregator: number;
  readonly slaveAggregators: ReadonlyMap<string, number>;
}

const NO_PARTNER = "00:00:00:00:00:00";

/** Ports aggregate when one switch has them in one group. A port without LACP stays alone. */
const groupOf = ({ name, lacp, switchMac, portGroup }: Nic): string => (lacp ? `${switchMac} ${portGroup}` : name);

const partnered = (ports: readonly Nic[]): Nic[] => ports.filter(({ lacp, linkUp }) => lacp && linkUp);

/** How many of these ports one aggregator can have. */
export const largestAggregate = (ports: readonly Nic[]): number =>
  Math.max(...ports.map((port) => ports.filter((other) => groupOf(other) === groupOf(port)).length));

export function negotiated({ recordedNics }: Host, bond: Bond): Negotiation | undefined {
  if (modeOf(bond) !== 4) return undefined;
  const slaves = recordedNics.filter(({ name }) => bond.slaves.includes(name));
  const keys = [...new Set(slaves.map(groupOf))];
  const groups = keys.map((key) => partnered(slaves.filter((slave) => groupOf(slave) === key)));
  const [active = []] = groups.toSorted((a, b) => b.length - a.length);
  return {
    partnerMac: active[0]?.switchMac ?? NO_PARTNER,
    aggregator: groups.indexOf(active) + 1,
    slaveAggregators: new Map(slaves.map((slave) => [slave.name, keys.indexOf(groupOf(slave)) + 1])),
  };
}

/** The NICs as the agent reports them before these bonds have heard from the switch. */
export const beforeNegotiation = (nics: readonly Nic[], bonds: readonly Bond[]): Nic[] =>
  nics.map((nic) => (bonds.some(({ slaves }) => slaves.includes(nic.name)) ? { ...nic, lacp: false } : nic));

export function aggregatorOf(host: Host, { name, bond, master }: Device): number | undefined {
  if (bond) return negotiated(host, bond)?.aggregator;
  return master && negotiated(host, master)?.slaveAggregators.get(name);
}
