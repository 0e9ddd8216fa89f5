/** The simulator works much of a device out from the layout, and a real host may have said otherwise. */
import { reportedOptions } from "../core/bonds.js";
import { type Device, devicesOf, managedAttachments } from "../core/devices.js";
import { aggregatorOf, negotiated } from "../core/lacp.js";
import type { Host, IpConfig } from "../core/model.js";
import { reportedConfigurations } from "../core/sync.js";
import type { Loading } from "./loading.js";
import type { ShownAddress, StoredDevice, StoredNetworking } from "./stored.js";
import { given } from "./wiring.js";

const PATH = "fleet.hosts.networking";
const DERIVED = "It works that out from the host's layout.";

const partsOf = (ip: ShownAddress | IpConfig | undefined): unknown[] => [given(ip?.address), given(ip?.gateway)];

function compareDevice(loading: Loading, host: Host, stored: StoredDevice, served: Device): void {
  const compare = (field: keyof StoredDevice, value: unknown): void =>
    loading.compare(`${PATH}.devices.${field}`, host.name, stored[field], value, DERIVED);
  compare("mac", served.mac);
  compare("speed", served.speed);
  compare("mtu", served.mtu);
  compare("bridged", served.attachment?.running.bridged ?? false);
  if (loading.api === 4) {
    compare("partnerMac", served.bond && negotiated(host, served.bond)?.partnerMac);
    compare("aggregatorId", aggregatorOf(host, served));
  }
  for (const family of loading.api === 4 ? (["ipv4", "ipv6"] as const) : (["ipv4"] as const)) {
    if (stored[family]?.leased) continue;
    loading.compare(`${PATH}.devices.${family}`, host.name, partsOf(stored[family]), partsOf(served[family]), DERIVED);
  }
}

/** Engine 3.6 names the properties of an address in another way than a snapshot does, so only their values count. */
function compareSync(loading: Loading, host: Host, { outOfSync }: StoredNetworking): void {
  const served = managedAttachments(host).flatMap(({ attachment, network }) =>
    reportedConfigurations(loading.world, host, attachment, network)
      .filter(({ inSync }) => !inSync)
      .map(({ actual = "" }) => `${network.name} ${actual}`),
  );
  const stored = outOfSync.flatMap(({ network, mismatches }) =>
    mismatches.length > 0 ? mismatches.map(({ actual }) => `${network} ${actual ?? ""}`) : network,
  );
  loading.compare(`${PATH}.outOfSync`, host.name, stored.sort(), served.sort(), DERIVED);
}

export function compareWiring(loading: Loading, host: Host, networking: StoredNetworking): void {
  const { world } = loading;
  const served = new Map(devicesOf(host).map((device) => [device.name, device]));
  for (const stored of networking.devices) {
    const device = served.get(stored.name);
    if (device) compareDevice(loading, host, stored, device);
    else if (!world.release.placeholderBonds.includes(stored.name))
      loading.note(`${PATH}.devices`, host.name, "It has no bond without slaves, and names a VLAN device by its tag.");
  }
  for (const bond of networking.layout.bonds) {
    const instead = "It reports them as the agent of its release would.";
    loading.compare(
      `${PATH}.layout.bonds.options`,
      host.name,
      bond.options,
      reportedOptions(world, host, bond),
      instead,
    );
  }
  if (networking.layout.attachments.some(({ ipv4 }) => !ipv4))
    loading.note(`${PATH}.layout.attachments.ipv4`, host.name, "A network without a usable address gets none.");
  if (networking.incomplete) loading.note(`${PATH}.incomplete`, host.name, "It lists the attachments.");
  compareSync(loading, host, networking);
}
