/**
 * While a data center has no SPM, as after its last host was drained, the engine calls its active domains unknown. It
 * refuses to attach or activate another until it has elected one, which it does some time after a host is up again.
 */
import type { DefinedFleet } from "../../model/definitions/current.js";
import { dataCenterNamed } from "../../model/definitions/find.js";
import { ACTIVE, domainsOf, type StorageDomain, statusIn } from "../../model/storage-domain.js";
import type { PlannedStep } from "../../plan/index.js";
import { poll } from "../poll.js";
import type { RunBasis } from "../run.js";

function statusOfMaster(domains: readonly StorageDomain[], dataCenterId: string | undefined): string | undefined {
  const master = domainsOf(domains, dataCenterId).find((domain) => domain.master);
  return master && statusIn(master, dataCenterId);
}

/** Waits for the data centers that these steps need, and whose master domain was active in `start`. */
export async function awaitStorage(
  steps: readonly PlannedStep[],
  start: DefinedFleet,
  { engine, settings }: RunBasis,
): Promise<void> {
  const homes = steps.flatMap(({ operation }) =>
    operation.kind === "attach-storage-domain" || operation.kind === "activate-storage-domain"
      ? [operation.dataCenter]
      : [],
  );
  for (const name of new Set(homes)) {
    const id = dataCenterNamed(start, name)?.id;
    if (statusOfMaster(start.storageDomains ?? [], id) !== ACTIVE) continue;
    await poll(settings, { what: `an SPM in the data center ${name}`, interruptible: true }, async (waitedMs) => {
      if (statusOfMaster(await engine.readStorageDomains(), id) !== "unknown") return undefined;
      if (waitedMs === 0)
        settings.onEvent({ type: "progress", host: `data center ${name}`, message: "waiting for an SPM" });
      return "its master domain is unknown";
    });
  }
}
