/** What the switch announces for each NIC. */
import type { SwitchPort } from "../model/current.js";
import type { HostStatus } from "../model/status.js";
import type { Line } from "./lines.js";
import { table } from "./table.js";

function cellsOf(port: SwitchPort | null): string[] {
  if (!port) return ["unknown", "-", "-", "-", "-"];
  const vlans = [
    ...port.vlans.filter((vlan) => vlan !== port.nativeVlan),
    ...(port.nativeVlan ? [`${port.nativeVlan} (native)`] : []),
  ];
  return [port.switch, port.port, port.mtu, port.portGroup, vlans.join(", ")].map((value) => String(value || "-"));
}

/** Empty unless LLDP was asked for. */
export function switchTable(hosts: readonly HostStatus[]): Line[] {
  const rows = hosts.flatMap((host) =>
    host.interfaces.flatMap(({ name, lldp }) =>
      lldp === undefined ? [] : [{ cells: [host.name, name, ...cellsOf(lldp)] }],
    ),
  );
  return rows.length > 0 ? table(["HOST", "NIC", "SWITCH", "PORT", "MTU", "GROUP", "VLANS"], rows) : [];
}
