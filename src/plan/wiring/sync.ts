/** Which out-of-sync networks are applied again. */
import { sameIp } from "../../model/address.js";
import { named } from "../../model/compare.js";
import type { OutOfSync } from "../../model/current.js";
import type { DesiredNetwork } from "../../model/desired.js";
import { isAdvertisedRoute } from "../../model/host-routes.js";
import { attachmentOf, type Layout, type LayoutDelta } from "../../model/layout.js";
import { differsIn, SETTINGS } from "../../model/mismatch.js";
import type { Findings, HostInput } from "../draft.js";
import { describeOutOfSync } from "./changes.js";
import type { Start } from "./start.js";

/** The machine does not run something that the file declares. Engines before 3.6 do not say what differs, but show what runs. */
function defiesFile(entry: OutOfSync, declared: DesiredNetwork, { layout }: Start): boolean {
  if (entry.mismatches.length === 0) {
    return declared.ipv4 !== undefined && !sameIp(declared.ipv4, attachmentOf(layout, entry.network)?.ipv4);
  }
  return SETTINGS.some((topic) => declared[topic] && differsIn(entry, topic));
}

/** The networks to re-apply. The others that are out of sync are only mentioned. */
export function syncOf(
  { desired }: HostInput,
  start: Start,
  target: Layout,
  delta: LayoutDelta,
  findings: Findings,
): string[] {
  return start.outOfSync.flatMap((entry) => {
    const declared = named(desired.networks, entry.network);
    if (!attachmentOf(target, entry.network)) return [];
    // The engine changes no network that is out of sync, unless it may apply it again.
    if (isAdvertisedRoute(entry, start))
      return delta.attachments.some(({ network }) => network === entry.network) ? [entry.network] : [];
    if (declared && (declared.sync ?? defiesFile(entry, declared, start))) return [entry.network];
    findings.note(`${entry.network} is ${describeOutOfSync(entry)}. "sync: true" would re-apply it.`);
    return [];
  });
}
