import { declaredFields, isOffered } from "../../kinds/host.js";
import { requirementOf } from "../../model/boundaries.js";
import type { KeyPath } from "../../model/desired.js";
import type { Findings, HostInput } from "../draft.js";
import { rowsWith } from "./fields.js";

/** A key that the engine cannot honour is an error, never a silent no-op. */
export function checkSupport({ desired, targetCluster }: HostInput, findings: Findings): void {
  const can = targetCluster.capabilities;
  const need = (isUsed: unknown, isThere: boolean, path: KeyPath, feature: string, since: string): void => {
    if (!isUsed || isThere) return;
    const message = `This engine cannot set ${feature} on ${findings.host} in cluster ${targetCluster.name}.`;
    findings.cannotCompare("unsupported-by-engine", path, message, `It needs ${since}. Remove the key.`);
  };
  for (const { name, ipv6, dns, properties } of desired.networks ?? []) {
    const path = ["networks", name];
    need(ipv6, can.ipv6, [...path, "ipv6"], "IPv6", requirementOf("ipv6"));
    const poly = can.ipv6 && ipv6?.method === "poly_dhcp_autoconf";
    need(poly, can.polyDhcpAutoconf, [...path, "ipv6"], "poly_dhcp_autoconf", requirementOf("polyDhcpAutoconf"));
    need(dns, can.dns, [...path, "dns"], "DNS servers", requirementOf("attachmentDns"));
    const hasProperties = Object.keys(properties ?? {}).length > 0;
    need(hasProperties, can.properties, [...path, "properties"], "network properties", "a cluster of level 3.5");
  }
  const { labels, powerManagement: power } = desired;
  const hasLabels = labels?.some(({ names }) => names.length > 0);
  need(hasLabels, can.labels, ["labels"], "labels", requirementOf("labels"));
  for (const row of rowsWith(declaredFields(desired))) {
    if (row.needs) need(true, isOffered(row, can), row.path, row.needs.feature, requirementOf(row.needs.capability));
  }
  need(
    desired.rebootAfterInstall,
    can.rebootChoice,
    ["rebootAfterInstall"],
    "a reboot after install",
    requirementOf("rebootChoice"),
  );
  need(power?.kdump !== undefined, can.kdump, ["powerManagement", "kdump"], "kdump detection", requirementOf("kdump"));
  const otherDataCenter = power?.proxies?.includes("other_dc");
  need(otherDataCenter, can.otherDataCenterProxy, ["powerManagement", "proxies"], "the proxy other_dc", "API v4");
}
