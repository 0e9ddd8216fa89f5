/** What becomes of a TCP connection that a host opens. No real connection is made. */
import { BlockList, isIPv6 } from "node:net";
import { ipv4ToNumber, observedIpv4, observedIpv6 } from "./addresses.js";
import { modeOf } from "./bonds.js";
import { bondNamed, deviceNameOf } from "./layout.js";
import { hasLink, workingSlaves } from "./links.js";
import type { Attachment, Host, IpConfig, Nic } from "./model.js";
import { pollsOf, schedulePoll } from "./monitoring.js";
import type { World } from "./world.js";

/** `elsewhere` is any machine that the simulator does not know, such as a storage array. */
export type Connection = "no-route" | "host" | "elsewhere";

/** As measured on a real host, for the six tries of one iSCSI discovery. */
const ANSWERED = { "data.total.rx": 2242, "data.total.tx": 2242 };
const UNANSWERED = { "data.total.rx": 0, "data.total.tx": 882 };

const ACTIVE_BACKUP = 1;

function portsOf(host: Host, base: string): readonly Nic[] {
  const bond = bondNamed(host.layout, base);
  if (!bond) return host.nics.filter(({ name }) => name === base);
  const slaves = workingSlaves(host, bond);
  if (modeOf(bond) !== ACTIVE_BACKUP) return slaves;
  const primary = slaves.filter(({ name }) => name === bond.options.primary);
  return primary.length > 0 ? primary : slaves.slice(0, 1);
}

/** A bond that spreads its traffic may pick any slave, and the simulator takes the worst. */
function passes(host: Host, { base, running: { vlan } }: Attachment, address: string): boolean {
  const carries = ({ trunk, silentAddresses = [] }: Nic): boolean =>
    (vlan === undefined || trunk === undefined || trunk.includes(vlan)) && !silentAddresses.includes(address);
  return hasLink(host, host.layout, base) && portsOf(host, base).every(carries);
}

const configOf = (host: Host, attachment: Attachment, address: string): IpConfig =>
  isIPv6(address) ? observedIpv6(host, attachment) : observedIpv4(host, attachment);

const prefixOf = (netmask: string): number =>
  netmask.includes(".") ? ipv4ToNumber(netmask).toString(2).replaceAll("0", "").length : Number(netmask);

function isOnLink({ address: own, netmask }: IpConfig, address: string): boolean {
  if (own === undefined || netmask === undefined) return false;
  const family = isIPv6(address) ? "ipv6" : "ipv4";
  const subnet = new BlockList();
  subnet.addSubnet(own, prefixOf(netmask), family);
  return subnet.check(address, family);
}

function reach(world: World, host: Host, own: Attachment, address: string): Connection {
  if (!passes(host, own, address)) return "no-route";
  const source = configOf(host, own, address).address ?? "";
  const owners = world.hosts.flatMap((peer) =>
    peer.layout.attachments
      .filter((attachment) => configOf(peer, attachment, address).address === address)
      .map((attachment) => ({ peer, attachment })),
  );
  if (owners.length === 0) return "elsewhere";
  const answers = owners.some(
    ({ peer, attachment }) =>
      peer.reachable && attachment.running.vlan === own.running.vlan && passes(peer, attachment, source),
  );
  return answers ? "host" : "no-route";
}

/** An address in none of the host's subnets goes to its router, which the simulator takes to work. */
export function connect(world: World, host: Host, address: string): Connection {
  const own = host.layout.attachments.find((attachment) => isOnLink(configOf(host, attachment, address), address));
  if (!own) return "elsewhere";
  const connection = reach(world, host, own, address);
  const bytes = connection === "no-route" ? UNANSWERED : ANSWERED;
  const transfer = { device: deviceNameOf(own), afterPoll: pollsOf(world, host), bytes };
  world.transfers.set(host, [...(world.transfers.get(host) ?? []), transfer]);
  schedulePoll(world, host);
  return connection;
}

/** What such connections have added to a counter of the device, as of the engine's last poll. */
export function transferred(world: World, host: Host, device: string, counter: string): number {
  const polls = pollsOf(world, host);
  return (world.transfers.get(host) ?? [])
    .filter((transfer) => transfer.device === device && transfer.afterPoll < polls)
    .reduce((sum, { bytes }) => sum + (bytes[counter] ?? 0), 0);
}
