/** Where a switch port disagrees with what is to be put on it. What a port does not announce is unknown. */
import { named } from "../../model/compare.js";
import type { Cluster, SwitchPort } from "../../model/current.js";
import { DEFAULT_MTU } from "../../model/defaults.js";
import { attachmentsOn, type Layout } from "../../model/layout.js";
import { nicsOf } from "./link-notes.js";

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
  const ofPorts = heard.flatMap(({ nic, vlans, nativeVlan, mtu, ...where }) => {
    const place = [where.port, where.switch].filter(Boolean).join(" on ");
    const port = `The switch port of ${nic}${place && ` (${place})`}`;
    return networks.flatMap((network) => {
      const { name, vlan } = network;
      const needed = network.mtu || DEFAULT_MTU;
      const lacksVlan = vlan && vlans.length > 0 && ![...vlans, nativeVlan].includes(vlan);
      return [
        ...(lacksVlan ? [`${port} does not list VLAN ${vlan}, which ${name} needs.`] : []),
        ...(mtu !== null && mtu < needed ? [`${port} has MTU ${mtu}, and ${name} needs ${needed}.`] : []),
      ];
    });
  });
  const grouped = heard.filter(({ portGroup }) => portGroup !== null);
  const groups = grouped.map(({ nic, portGroup }) => `${nic} in ${portGroup}`).join(", ");
  const isSplit = new Set(grouped.map(({ portGroup }) => portGroup)).size > 1;
  return isSplit ? [...ofPorts, `The ports of ${carrier} are in different port groups: ${groups}.`] : ofPorts;
}
