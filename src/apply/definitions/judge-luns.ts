/** Decides from what a host sees whether LUNs get a new domain, or hold one to import. */
import { HostformError } from "../../model/diagnostic.js";
import type { FoundDomain, HostLun } from "../../model/storage-domain.js";

const refusal = (code: string, message: string, hint: string): HostformError =>
  new HostformError({ code, message: `${message} Nothing was written to the LUNs.`, hint });

/** The domain to import, or undefined if all of the LUNs are free. It throws for anything in between. */
export function domainOn(
  ids: readonly string[],
  host: string,
  seen: readonly HostLun[],
  found: readonly FoundDomain[],
): FoundDomain | undefined {
  const unseen = ids.filter((id) => !seen.some((lun) => lun.id === id));
  if (unseen.length > 0) {
    const hint = `It sees ${seen.map(({ id }) => id).join(", ") || "none"}. Check the ids, and whom the server lets in.`;
    throw refusal("lun-not-seen", `${host} does not see the LUN ${unseen.join(", ")}.`, hint);
  }
  const own = seen.filter(({ id }) => ids.includes(id));
  const domain = found.find(({ volumeGroup }) => volumeGroup && own.some((lun) => lun.volumeGroup === volumeGroup));
  if (domain) {
    const members = seen.filter(({ volumeGroup }) => volumeGroup === domain.volumeGroup);
    if (members.length === own.length && members.every((lun) => own.includes(lun))) return domain;
    const message = `The storage domain ${domain.name} is on the LUNs ${members.map(({ id }) => id).join(", ")}.`;
    throw refusal("lun-in-use", message, "To import it, list exactly those. For a new domain, list none of them.");
  }
  const used = own.find(({ status = "free", volumeGroup, isDisk }) => volumeGroup || isDisk || status !== "free");
  if (!used) return undefined;
  const hint = "Choose another LUN. If it holds nothing that is needed, wipe it by hand.";
  throw refusal("lun-in-use", `The LUN ${used.id} is not free, and holds no storage domain to import.`, hint);
}
