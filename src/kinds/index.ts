/** Every kind of definition. */

import { named } from "../model/compare.js";
import { cluster } from "./cluster.js";
import { dataCenter } from "./data-center.js";
import type { Kind } from "./kind.js";
import { macPool } from "./mac-pool.js";
import { network } from "./network.js";
import { schedulingPolicy } from "./scheduling-policy.js";
import { storageDomain } from "./storage-domain.js";
import { vnicProfile } from "./vnic-profile.js";

/** The kinds that belong to no data center. Each needs no code besides its own file. */
export const ENGINE_WIDE: readonly Kind[] = [macPool];

/** Those, and the kinds that files only link to. Each is read only when a file uses it. */
export const LINKABLE: readonly Kind[] = [...ENGINE_WIDE, schedulingPolicy];

/** In the order in which reports count them. */
export const KINDS: readonly Kind[] = [...ENGINE_WIDE, dataCenter, cluster, network, vnicProfile, storageDomain];

export function kindOf({ kind }: { readonly kind: string }): Kind {
  const found = named(KINDS, kind) ?? named(LINKABLE, kind);
  if (!found) throw new Error(`There is no kind of definition named ${kind}.`);
  return found;
}

export const describeDefinition = (definition: { readonly kind: string; readonly name: string }): string =>
  `${kindOf(definition).noun} ${definition.name}`;
