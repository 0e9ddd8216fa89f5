/**
 * A bond is made anew in two calls. The first replaces it with an interim bond of the same slaves, and the second gives
 * that bond the old name. No network leaves the host in between, so the engine forgets nothing of them. The interim
 * name follows from the real one, which lets any later plan finish what a killed run began.
 */
import { createHash } from "node:crypto";
import { named } from "../../model/compare.js";
import type { Layout } from "../../model/layout.js";

/**
 * Every cluster takes `bond` with digits, and ten characters leave room for any VLAN tag. Hosts and saved plans hold
 * these names, so the formula never changes.
 */
export function interimName(bond: string): string {
  const number = createHash("sha256").update(bond).digest().readUInt32BE() % 100_000;
  return `bond9${String(number).padStart(5, "0")}`;
}

function renamed(layout: Layout, from: string, to: string): Layout {
  const moved = <T extends { interface: string }>(one: T): T =>
    one.interface === from ? { ...one, interface: to } : one;
  return {
    ...layout,
    bonds: layout.bonds.map((bond) => (bond.name === from ? { ...bond, name: to } : bond)),
    attachments: layout.attachments.map(moved),
    labels: layout.labels.map(moved),
  };
}

export const withInterimNames = (layout: Layout, bonds: readonly string[]): Layout =>
  bonds.reduce((next, bond) => renamed(next, bond, interimName(bond)), layout);

/** The layout in which each of these bonds that is halfway made anew has its own name. */
export const withoutInterimNames = (layout: Layout, bonds: readonly { readonly name: string }[] = []): Layout =>
  bonds.reduce((next, { name }) => (named(next.bonds, name) ? next : renamed(next, interimName(name), name)), layout);
