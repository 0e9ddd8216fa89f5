import type { Ipv4 } from "./address.js";
import type { Checks, DesiredHost } from "./desired.js";

/** All that it takes to judge a host after a network change, and to undo the change. Its keys are a stored format. */
export interface RollbackPoint {
  /** The previous state of what the change touches, as a declaration. */
  readonly previous: Pick<DesiredHost, "name" | "state" | "bonds" | "networks" | "labels">;
  /** The previous layout was too large to store, so `previous` is empty. */
  readonly lacksLayout?: true;
  /** The management network, where the change makes its lease static. A new lease could be another address. */
  readonly staysStatic?: string;
  /** A network that is on DHCP between two calls, with the address that it is to end with. */
  readonly detour?: { readonly network: string; readonly ipv4: Ipv4 };
  /** The NICs and bonds whose links the change can affect. */
  readonly carriers: readonly string[];
  /** The networks whose path or address the change touches. Present only with `checks.reach`. */
  readonly networks?: readonly string[];
  /** The faults that were there before, and that the change makes no worse. */
  readonly known: readonly string[];
  readonly checks: Checks;
  /** The files have `rollout.drain`, so the host may be emptied if its VMs stand in the way of the rollback. */
  readonly mayDrain?: true;
}

export type CheckName = Exclude<keyof Checks, "settleMs"> | "address";

/** The checks that are turned on and have something to look at. */
export function checksOwed({ checks, carriers, detour, networks = [] }: RollbackPoint): CheckName[] {
  const owed: CheckName[] = [];
  if (detour) owed.push("address");
  if (checks.link && carriers.length > 0) owed.push("link");
  if (checks.lacp && carriers.length > 0) owed.push("lacp");
  if (checks.reach && networks.length > 0) owed.push("reach");
  return owed;
}
