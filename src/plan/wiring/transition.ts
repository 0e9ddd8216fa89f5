import { named } from "../../model/compare.js";
import type { ClusterNetwork } from "../../model/current.js";
import { attachmentOf, attachmentsOn, type Layout, type LayoutDelta, layoutDelta } from "../../model/layout.js";
import type { Findings, HostInput } from "../draft.js";
import type { LayoutChange } from "./outside-addresses.js";
import type { Start } from "./start.js";
import { labelOf } from "./target.js";

/** One host's way from the networking that it has to the one declared. */
export interface Transition {
  readonly input: HostInput;
  readonly start: Start;
  readonly target: Layout;
  readonly delta: LayoutDelta;
  /** Out-of-sync networks to re-apply. */
  readonly sync: readonly string[];
  /** The bonds that are removed and made anew. Their networks are among the delta's attachments. */
  readonly recreated?: readonly string[];
  readonly findings: Findings;
}

export const definitionOf = ({ input }: Transition, network: string): ClusterNetwork | undefined =>
  named(input.targetCluster.networks, network);

/** A network that a rollback drops has no role on this host, which did without it a moment ago. */
export const rolesOf = ({ input, target }: Transition, { name, roles }: ClusterNetwork): readonly string[] =>
  input.purpose === "rollback" && !attachmentOf(target, name) ? [] : roles;

/** Where labels have calls of their own, a network that is to stay leaves with its label and is attached again. */
export function reattachedNetworks({ input: { targetCluster }, start: { layout }, target }: Transition): string[] {
  if (!targetCluster.capabilities.labelCalls) return [];
  const going = layout.labels.filter((label) => named(target.labels, label.name)?.interface !== label.interface);
  return layout.attachments
    .filter((old) => labelOf(old.network, going, targetCluster)?.interface === old.interface)
    .flatMap(({ network }) => (attachmentOf(target, network) ? network : []));
}

export const layoutChangeOf = (transition: Transition): LayoutChange => ({
  devices: transition.start.devices,
  from: transition.start.layout,
  to: transition.target,
  sync: [...transition.sync, ...reattachedNetworks(transition)],
  recreated: transition.recreated,
  cluster: transition.input.targetCluster,
});

/** The networks that are added, changed, removed or re-applied, or whose bond changes under them. */
export function touchedNetworks(from: Layout, to: Layout, sync: readonly string[]): string[] {
  const delta = layoutDelta(from, to);
  const carried = delta.bonds.flatMap((bond) => attachmentsOn(to, bond.name));
  const attachments = [...delta.attachments, ...delta.removedAttachments, ...carried];
  return [...new Set([...attachments.map(({ network }) => network), ...sync])];
}
