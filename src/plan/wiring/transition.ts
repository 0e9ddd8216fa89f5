import { named } from "../../model/compare.js";
import type { ClusterNetwork } from "../../model/current.js";
import { attachmentsOn, type Layout, type LayoutDelta, layoutDelta } from "../../model/layout.js";
import type { Findings, HostCase } from "../draft.js";
import type { Rewiring } from "./outside-addresses.js";
import type { Start } from "./start.js";

/** One host's way from the networking that it has to the one declared. */
export interface Transition {
  readonly subject: HostCase;
  readonly start: Start;
  readonly target: Layout;
  readonly delta: LayoutDelta;
  /** Out-of-sync networks to re-apply. */
  readonly sync: readonly string[];
  readonly findings: Findings;
}

export const definitionOf = ({ subject }: Transition, network: string): ClusterNetwork | undefined =>
  named(subject.cluster.networks, network);

export const rewiringOf = ({ subject, start, target, sync }: Transition): Rewiring => ({
  devices: start.devices,
  from: start.layout,
  to: target,
  sync,
  cluster: subject.cluster,
});

/** The networks that are added, changed, removed or re-applied, or whose bond changes under them. */
export function touchedNetworks(from: Layout, to: Layout, sync: readonly string[]): string[] {
  const delta = layoutDelta(from, to);
  const carried = delta.bonds.flatMap((bond) => attachmentsOn(to, bond.name));
  const attachments = [...delta.attachments, ...delta.removedAttachments, ...carried];
  return [...new Set([...attachments.map(({ network }) => network), ...sync])];
}
