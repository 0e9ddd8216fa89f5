/** What the engine demands of an operation on a storage domain, what hostform refuses besides, and what follows. */
import { isSame } from "../../kinds/field.js";
import { type Check, problemsOf } from "../../kinds/kind.js";
import { domainValues, domainWith } from "../../kinds/storage-domain.js";
import { has, requirementOf } from "../../model/boundaries.js";
import type { DataCenter, DefinedFleet } from "../../model/definitions/current.js";
import { dataCenterNamed, isToCome } from "../../model/definitions/find.js";
import type { DefinitionOperation, Of } from "../../model/definitions/operation.js";
import { isBlock, type StorageOperation, sourceOf } from "../../model/definitions/storage.js";
import type { Hazard } from "../../model/hazard.js";
import type { Problem } from "../../model/problem.js";
import { someOf } from "../../model/some-of.js";
import { ACTIVE, domainsOf, type StorageDomain, statusIn } from "../../model/storage-domain.js";
import { need } from "../../model/unread.js";
import { fixedValues, plainMount } from "./compare.js";
import { domainNamed, formatAt, storageHostsOf } from "./project.js";

/** Whether the LUNs hold a domain to import shows only once a host has logged in, so any new one has the hazard. */
export const storageHazard = (operation: DefinitionOperation): Hazard | undefined =>
  operation.kind === "add-storage-domain" && isBlock(sourceOf(operation.fields)?.storageType)
    ? "write-luns"
    : undefined;

function hostCheck(domain: string, home: DataCenter, fleet: DefinedFleet): Check {
  return [
    "no-running-host",
    storageHostsOf(fleet, home.name).length === 0,
    `The storage domain ${domain} needs a running host, and the data center ${home.name} would have none.`,
    'Declare a host with "state: up" in one of its clusters that has the service virt.',
  ];
}

function masterCheck(domain: StorageDomain, home: DataCenter, fleet: DefinedFleet): Check {
  const master = domainsOf(need(fleet, "storageDomains"), home.id).find((one) => one.master);
  return [
    "master-not-active",
    master && master.name !== domain.name && statusIn(master, home.id) !== ACTIVE,
    `${domain.name} cannot be activated while ${master?.name}, the master domain of ${home.name}, is not active.`,
    `Declare "${master?.name}: {}" too, which activates it first.`,
  ];
}

function attachChecks(domain: StorageDomain, home: DataCenter, fleet: DefinedFleet): Check[] {
  const { name, type, format, attachments } = domain;
  const { release, dataCenters } = fleet.definitions;
  const present = domainsOf(need(fleet, "storageDomains"), home.id);
  const rival = present.find((other) => other.type === type);
  const holder = dataCenters.find(({ id }) => attachments.some(({ dataCenterId }) => dataCenterId === id));
  const isData = type === "data";
  return [
    [
      "attached-elsewhere",
      type !== "iso" && attachments.length > 0,
      `The storage domain ${name} is attached to the data center ${holder?.name}, and hostform never takes it from there.`,
      `Choose another name. To move it, put it into maintenance and detach it in the engine's portal first.`,
    ],
    [
      "needs-data-domain",
      !isData && present.length === 0,
      `${name} is an ${type} domain, and the first domain of the data center ${home.name} must be a data domain.`,
      "Declare a data domain too.",
    ],
    [
      "one-per-data-center",
      !isData && rival,
      `The data center ${home.name} has the ${type} domain ${rival?.name}, and can have only one.`,
      `Keep one of the two. To replace a live one, detach it in the engine's portal first.`,
    ],
    [
      "level-too-low",
      isData && format && home.level !== "3.0" && format > formatAt(home.level),
      `The storage domain ${name} has the format ${format}, which the data center ${home.name} of level ${home.level} cannot use.`,
      "Raise the level of the data center first.",
    ],
    [
      "unsupported-by-engine",
      isData && has(release, "takesDomainsByForce") && !has(release, "showsWhoHoldsDomains"),
      `This engine would take ${name} by force from another data center, and cannot say whether one holds it.`,
      `That needs ${requirementOf("showsWhoHoldsDomains")}. Add and attach the domain in the engine's portal.`,
    ],
    masterCheck(domain, home, fleet),
  ];
}

/** Every host of a local data center has directories of its own. */
function sharesStorage(one: StorageDomain, other: StorageDomain, home: DataCenter): boolean {
  if (isBlock(one.storageType)) return one.luns.some((lun) => other.luns.some(({ id }) => id === lun.id));
  const isComparable = one.storageType !== "localfs" || domainsOf([other], home.id).length > 0;
  return isComparable && other.storageType === one.storageType && isSame(plainMount(one), plainMount(other));
}

function addChecks({ domain: name, fields }: Of<"add-storage-domain">, home: DataCenter, fleet: DefinedFleet): Check[] {
  const domain = domainWith("", name, fields);
  const twin = need(fleet, "storageDomains").find((other) => sharesStorage(domain, other, home));
  const isLocal = domain.storageType === "localfs";
  return [
    ["name-taken", domainNamed(fleet, name), `The engine has a storage domain named ${name}.`, "Plan again."],
    [
      "storage-in-use",
      twin,
      `${name} would be on the storage of the domain ${twin?.name}.`,
      `Call it ${twin?.name}, or choose other storage.`,
      domain.storageType,
    ],
    [
      "local-storage",
      isLocal && !home.local,
      `${name} is a local domain, and the data center ${home.name} is not local.`,
      'Write "local: true" in the data center, or choose shared storage.',
      "localfs",
    ],
    // The engine attaches a local domain in the same call.
    ...(isLocal ? attachChecks(domain, home, fleet) : []),
  ];
}

function manualWay(key: string): string {
  const otherwise = "what the engine has, or declare a second domain under another name.";
  if (key === "type") return `Write ${otherwise}`;
  if (key.endsWith(".luns")) return `Change its LUNs in the engine's portal, with Manage Domain. Or write ${otherwise}`;
  return `In the engine's portal, put it into maintenance and edit its connection. Or write ${otherwise}`;
}

function updateChecks({ fields }: Of<"update-storage-domain">, domain: StorageDomain): Check[] {
  const { name, storageType } = domain;
  const declared = sourceOf(fields)?.storageType ?? storageType;
  if (declared !== storageType) {
    const message = `The storage domain ${name} is on ${storageType}, not ${declared}, and hostform never moves a domain.`;
    return [["unchangeable-field", true, message, manualWay("type"), declared]];
  }
  const live = domainValues(domain, undefined);
  return Object.entries(fixedValues(fields)).map(([key, value]) => [
    "unchangeable-field",
    true,
    `The storage domain ${name} has the ${key} ${live[key] || "none"}, not ${value || "none"}, and hostform never changes that.`,
    manualWay(key),
    key,
  ]);
}

function checksOf(operation: StorageOperation, fleet: DefinedFleet): Check[] {
  const home = dataCenterNamed(fleet, operation.dataCenter);
  const domain = domainNamed(fleet, operation.domain);
  if (!home) return [];
  const host = hostCheck(operation.domain, home, fleet);
  if (operation.kind === "add-storage-domain") return [...addChecks(operation, home, fleet), host];
  if (!domain) return [];
  switch (operation.kind) {
    case "attach-storage-domain":
      // A new domain has had the check of the hosts when it was added.
      return [...attachChecks(domain, home, fleet), ...(isToCome(domain) ? [] : [host])];
    case "activate-storage-domain":
      return [masterCheck(domain, home, fleet), host];
    case "update-storage-domain":
      return updateChecks(operation, domain);
    default:
      return [];
  }
}

export const storageProblems = (operation: StorageOperation, fleet: DefinedFleet): Problem[] =>
  problemsOf(checksOf(operation, fleet));

export function storageNotes(operation: StorageOperation, fleet: DefinedFleet): string[] {
  const home = dataCenterNamed(fleet, operation.dataCenter);
  const domain = domainNamed(fleet, operation.domain);
  const connects = operation.kind === "attach-storage-domain" || operation.kind === "activate-storage-domain";
  if (!home || domain?.type !== "data" || !connects) return [];
  const { name, format } = domain;
  const busy = storageHostsOf(fleet, home.name).flatMap((host) => (host.runningVms > 0 ? host.name : []));
  const notes: string[] = [];
  if (format && format < formatAt(home.level))
    notes.push(
      `The engine converts the storage domain ${name} from the format ${format} to ${formatAt(home.level)}, for good.`,
    );
  if (busy.length > 0)
    notes.push(
      `A host that cannot reach the storage domain ${name} becomes non-operational. VMs run on ${someOf(busy)}.`,
    );
  return notes;
}
