/** A host's NICs and bonds, each with its slaves, VLAN devices and networks under it. */
import { optionLabel } from "../model/bond.js";
import { named } from "../model/compare.js";
import type { AddressStatus, HostStatus, InterfaceStatus } from "../model/status.js";
import { type Line, line } from "./lines.js";
import { type Row, table } from "./table.js";
import { describeBitRate } from "./units.js";

function describeAddress({ method, address, prefix, gateway }: AddressStatus): string {
  const value = address && `${address}${prefix === null ? "" : `/${prefix}`}${gateway ? ` via ${gateway}` : ""}`;
  return [method === "none" ? null : method, value ?? "(no address)"].filter(Boolean).join(" ");
}

function detailLines(device: InterfaceStatus, host: HostStatus, lead: string): Line[] {
  const options = Object.entries(device.bondOptions ?? {}).map(
    ([name, value]) => `${name}=${optionLabel(name, value)}`,
  );
  const isOutOfSync = host.outOfSync.some(({ network }) => network === device.network);
  const flaw = device.unmanaged ? " (unmanaged)" : isOutOfSync ? " (out of sync)" : "";
  return [
    ...(options.length > 0 ? [line(lead, options.join(" "))] : []),
    ...(device.network === null ? [] : [line(lead, `network ${device.network}${flaw}`, flaw ? "caution" : "good")]),
    ...(device.ipv4 ? [line(lead, `IPv4 ${describeAddress(device.ipv4)}`)] : []),
    ...(device.ipv6 ? [line(lead, `IPv6 ${describeAddress(device.ipv6)}`)] : []),
  ];
}

function kindOf({ kind, parent, vlan }: InterfaceStatus): string {
  if (kind === "vlan") return `VLAN ${vlan ?? ""}`;
  return kind === "bond" ? "bond" : parent === null ? "NIC" : "slave";
}

function branch(device: InterfaceStatus, host: HostStatus, twig: string, trunk: string): Row[] {
  const children = host.interfaces
    .filter((child) => child.parent === device.name)
    .sort((a, b) => Number(a.kind === "vlan") - Number(b.kind === "vlan"));
  const { name, link, speed, mtu, mac } = device;
  const facts = [kindOf(device), link, speed && describeBitRate(speed), mtu, mac];
  const row: Row = {
    cells: [twig + name, ...facts.map((fact) => String(fact || "-"))],
    below: detailLines(device, host, `${trunk}${children.length > 0 ? "│" : " "} `),
  };
  return [
    row,
    ...children.flatMap((child, index) => {
      const isLast = index === children.length - 1;
      return branch(child, host, `${trunk}${isLast ? "└─ " : "├─ "}`, `${trunk}${isLast ? "   " : "│  "}`);
    }),
  ];
}

export function interfaceTree(host: HostStatus): Line[] {
  if (host.interfaces.length === 0) return [line("", "The engine lists no interfaces.")];
  const roots = host.interfaces.filter(({ parent }) => parent === null || !named(host.interfaces, parent));
  return table(
    ["INTERFACE", "KIND", "LINK", "SPEED", "MTU", "MAC"],
    roots.flatMap((root) => branch(root, host, "", "")),
  );
}
