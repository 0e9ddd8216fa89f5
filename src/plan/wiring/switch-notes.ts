/** Where a switch port disagrees with what is to be put on it. What a port does not announce is unknown. */
import { named } from "../../model/compare.js";
import type { Cluster, ClusterNetwork, SwitchPort } from "../../model/current.js";
import { DEFAULT_MTU } from "../../model/defaults.js";
import { attachmentsOn, type Layout } from "../../model/layout.js";
import { nicsOf } from "./link-notes.js";

const ETHERNET_HEADER_BYTES = 14;
const VLAN_TAG_BYTES = 4;

function vlanFault({ name, vlan }: ClusterNetwork, { vlans, nativeVlan }: SwitchPort): string | undefined {
  if (!vlan) return undefined;
  if (vlan === nativeVlan)
    return `has VLAN ${vlan} as its native VLAN, which it sends untagged, and ${name} needs the tag`;
  return vlans.length > 0 && !vlans.includes(vlan) ? `does not list VLAN ${vlan}, which ${name} needs` : undefined;
}

/** LLDP gives the size of a whole frame. Many switches put their MTU there, so a plain 1500 is taken for that. */
function sizeFault({ name, vlan, mtu }: ClusterNetwork, { mtu: announced }: SwitchPort): string | undefined {
  const needed = mtu || DEFAULT_MTU;
  if (announced === null) return undefined;
  if (announced < needed) return `has MTU ${announced}, and ${name} needs ${needed}`;
  const frame = needed + ETHERNET_HEADER_BYTES + (vlan === undefined ? 0 : VLAN_TAG_BYTES);
  if (needed <= DEFAULT_MTU || announced >= frame) return undefined;
  return `announces a frame size of ${announced}. Unless it means its MTU by that, ${name} needs ${frame} for MTU ${needed} and the header`;
}

export function switchNotes(
  carrier: string,
  layout: Layout,
  cluster: Cluster,
  ports: ReadonlyMap<string, SwitchPort | undefined>,
): string[] {
  const networks = attachmentsOn(layout, carrier).flatMap(({ network }) => named(cluster.networks, network) ?? []);
  const heard = nicsOf(carrier, layout).flatMap((nic) => {
    const port = ports.get(nic);
    return port ? [{ nic, ...port }] : [];
  });
  const ofPorts = heard.flatMap(({ nic, ...announced }) => {
    const place = [announced.port, announced.switch].filter(Boolean).join(" on ");
    const port = `The switch port of ${nic}${place && ` (${place})`}`;
    return networks
      .flatMap((network) => [vlanFault(network, announced), sizeFault(network, announced)])
      .flatMap((fault) => (fault ? `${port} ${fault}.` : []));
  });
  const grouped = heard.filter(({ portGroup }) => portGroup !== null);
  const groups = grouped.map(({ nic, portGroup }) => `${nic} in ${portGroup}`).join(", ");
  const isSplit = new Set(grouped.map(({ portGroup }) => portGroup)).size > 1;
  return isSplit ? [...ofPorts, `The ports of ${carrier} are in different port groups: ${groups}.`] : ofPorts;
}
