/** Lists what must be done to the storage domains of one data center. */
import { isEmpty, keyPath, rowsOf, unmet, valuesOf } from "../../kinds/field.js";
import { offers } from "../../kinds/kind.js";
import { storageDomain } from "../../kinds/storage-domain.js";
import { type BoundaryName, has, requirementOf } from "../../model/boundaries.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import type { DesiredDataCenter } from "../../model/definitions/desired.js";
import { dataCenterNamed } from "../../model/definitions/find.js";
import {
  type DesiredStorageDomain,
  isBlock,
  STORAGE_TYPES,
  type StorageFields,
  type StorageOperation,
  sourceOf,
} from "../../model/definitions/storage.js";
import type { KeyPath } from "../../model/desired.js";
import { ACTIVE, isOwnedBy, type StorageDomain, statusIn, UNATTACHED } from "../../model/storage-domain.js";
import type { Planning } from "../definitions/plan-fields.js";
import { misplaced } from "./compare.js";
import { domainNamed, formatAt } from "./project.js";

const NFS_VERSIONS: Readonly<Record<string, BoundaryName>> = { "4.0": "nfs40", "4.1": "nfs41", "4.2": "nfs42" };

interface DomainPlanning extends Planning {
  /** As it is before any step. */
  readonly start: DefinedFleet;
  readonly dataCenter: string;
  readonly path: KeyPath;
  readonly add: (operation: StorageOperation) => void;
}

/** Engine 3.4 takes the oldest format by itself, and engines 4.x their newest, which an older data center refuses. */
function formatToSend(fields: StorageFields, { start, schedule, dataCenter }: DomainPlanning): string | undefined {
  const { release } = start.definitions;
  const levels = [start, schedule.fleet].flatMap((fleet) => dataCenterNamed(fleet, dataCenter)?.level ?? []);
  const [format] = levels.map(formatAt).sort();
  const isUsual = has(release, "takesDomainsByForce") && format === formatAt(release.product);
  return (fields.type ?? "data") !== "data" || isUsual ? undefined : format;
}

function fieldsOfNew(desired: DesiredStorageDomain, { findings, path, start }: DomainPlanning): StorageFields {
  const { name } = desired;
  const { release } = start.definitions;
  const source = sourceOf(desired);
  if (!source) {
    const message = `The engine lacks the storage domain ${name}, and the files do not say where it is.`;
    findings.refuse("missing-key", path, message, `Write one of ${STORAGE_TYPES.join(", ")}.`);
  }
  if (source?.username !== undefined && !source.password) {
    const message = `The engine lacks the storage domain ${name}, and needs its CHAP password.`;
    findings.refuse("missing-key", [...path, "iscsi"], message, 'Write "password: { env: NAME }".');
  }
  const boundary = NFS_VERSIONS[source?.version ?? ""];
  if (boundary && !has(release, boundary))
    findings.unsupported([...path, "nfs", "version"], `NFS ${source?.version} on ${name}`, requirementOf(boundary));
  const rows = rowsOf(storageDomain.fields, desired).filter(({ value }) => value !== "");
  for (const { key, field } of rows)
    if (field.since && !offers(release, field))
      findings.unsupported([...path, ...keyPath(key)], `${key} on ${name}`, requirementOf(field.since));
  return valuesOf(rows);
}

function planAdding(desired: DesiredStorageDomain, planning: DomainPlanning): void {
  const { add, dataCenter, start } = planning;
  const fields = fieldsOfNew(desired, planning);
  const place = { dataCenter, domain: desired.name };
  if (isBlock(sourceOf(fields)?.storageType) && has(start.definitions.release, "findsBlockDomains"))
    add({ kind: "find-storage-domain", ...place, fields });
  add({ kind: "add-storage-domain", ...place, fields, format: formatToSend(fields, planning) });
}

function planDomain(desired: DesiredStorageDomain, planning: DomainPlanning): void {
  const { schedule, findings, dataCenter, path, add } = planning;
  const { name, description, comment } = desired;
  const homeId = dataCenterNamed(schedule.fleet, dataCenter)?.id;
  const live = domainNamed(schedule.fleet, name);
  if (desired.absent) {
    if (!live || !isOwnedBy(live, homeId)) return;
    findings.problems.push({
      code: "keeps-stored-data",
      path,
      message: `hostform never detaches or removes a storage domain, such as ${name}.`,
      hint: "In the engine's portal, put it into maintenance, detach it and remove it. To leave it alone, take it out of the files.",
      incomparable: true,
    });
    return;
  }
  if (!live) planAdding(desired, planning);

  const domain = domainNamed(schedule.fleet, name);
  if (!domain) return;
  const place = { dataCenter, domain: name };
  const status = statusIn(domain, homeId);
  if (status === UNATTACHED) {
    if (needsCheck(domain, schedule.fleet)) add({ kind: "check-storage-domain", ...place });
    add({ kind: "attach-storage-domain", ...place });
  } else if (status !== ACTIVE) add({ kind: "activate-storage-domain", ...place });
  // A rule refuses an update of the place. It is listed all the same, so that drift and adopt see what differs.
  const fields = { ...unmet({ description, comment }, domain), ...misplaced(desired, domain) };
  if (!isEmpty(fields)) add({ kind: "update-storage-domain", ...place, fields });
}

/** Data centers share an ISO domain. Engine 3.4 takes no domain by force, and its hosts refuse one that is held. */
export const needsCheck = ({ type }: StorageDomain, { definitions }: DefinedFleet): boolean =>
  type !== "iso" && has(definitions.release, "showsWhoHoldsDomains");

/** Nothing can be activated without the master, and a data center without one starts from a data domain. */
export function planStorageDomains(desired: DesiredDataCenter, start: DefinedFleet, planning: Planning): void {
  const { name: dataCenter, storageDomains = [] } = desired;
  const rankOf = ({ name, type }: DesiredStorageDomain): number => {
    const live = domainNamed(start, name);
    if (live?.master) return 0;
    return (live?.type ?? type ?? "data") === "data" ? 1 : 2;
  };
  for (const domain of storageDomains.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const path = ["dataCenters", dataCenter, storageDomain.section, domain.name];
    const definition = { kind: storageDomain.name, name: domain.name, dataCenter };
    const add = (operation: StorageOperation): void =>
      planning.schedule.add({ definition, operation, stage: "storage", path });
    planDomain(domain, { ...planning, start, dataCenter, path, add });
  }
}
