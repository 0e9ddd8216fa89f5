/** The checks of storage domains that need no engine. */
import { isSame } from "../../kinds/field.js";
import { storageDomain } from "../../kinds/storage-domain.js";
import type { DesiredDataCenter } from "../../model/definitions/desired.js";
import { type DesiredStorageDomain, isBlock, STORAGE_TYPES, sourceOf } from "../../model/definitions/storage.js";
import { groupBy } from "../../model/group-by.js";
import { holdsSecret } from "../../model/storage-domain.js";
import { below, type Report } from "../problems.js";

/** The engine sets these itself, and refuses them among the mount options. */
const MANAGED_OPTIONS: Readonly<Record<string, readonly string[]>> = {
  nfs: ["timeo", "retrans", "vfs_type", "protocol_version", "nfsvers", "vers", "minorversion", "addr", "clientaddr"],
  posixfs: ["vfs_type", "addr", "clientaddr"],
};

function checkSource(domain: DesiredStorageDomain, report: Report): void {
  const source = sourceOf(domain);
  if (!source) return;
  const { name, type = "data" } = domain;
  const { storageType, mountOptions = "", username, password } = source;
  for (const [key, { required }] of Object.entries(storageDomain.fields)) {
    if (!required || !key.startsWith(`${storageType}.`) || key in domain) continue;
    const missing = key.slice(storageType.length + 1);
    report(
      "missing-key",
      [storageType],
      `The ${storageType} storage of ${name} has no ${missing}.`,
      `Write ${missing}.`,
    );
  }
  if (type !== "data" && isBlock(storageType)) {
    const message = `${name} is on LUNs, which can hold only a data domain.`;
    report("domain-needs-files", ["type"], message, "Remove the key, or put the domain on NFS.");
  }
  if (password && username === undefined)
    report("missing-key", [storageType, "password"], `${name} has a CHAP password and no user.`, "Write username.");
  if (holdsSecret(mountOptions)) {
    const hint = "Keep it in a file on the hosts, and name that with an option such as secretfile or credentials.";
    report(
      "secret-in-mount-options",
      [storageType, "mountOptions"],
      `The mount options of ${name} hold a secret.`,
      hint,
    );
  }
  const options = mountOptions.split(",").map((option) => option.replace(/=.*/, "").trim().toLowerCase());
  const managed = options.find((option) => MANAGED_OPTIONS[storageType]?.includes(option));
  if (managed) {
    const hint = managed.includes("vers") ? 'Write the key "version" in its place.' : "Remove it.";
    report("managed-mount-option", [storageType, "mountOptions"], `The engine takes no mount option ${managed}.`, hint);
  }
}

function checkDomain(domain: DesiredStorageDomain, report: Report): void {
  const { name } = domain;
  if (!/^[\w-]{1,50}$/.test(name)) {
    const hint = 'Write up to 50 ASCII letters, digits, "_" or "-".';
    report("invalid-name", [], `The engine takes no storage domain named ${name}.`, hint);
  }
  const [first, second] = STORAGE_TYPES.filter((type) => Object.keys(domain).some((key) => key.startsWith(`${type}.`)));
  if (second) report("several-storage-types", [second], `${name} has both ${first} and ${second}.`, "Keep one.");
  else checkSource(domain, report);
}

export function checkStorageDomains(dataCenters: readonly DesiredDataCenter[], report: Report): void {
  const all = dataCenters.flatMap(({ name: home, storageDomains = [] }) =>
    storageDomains
      .filter(({ absent }) => !absent)
      .map((domain) => ({ home, domain, own: below(report, "dataCenters", home, "storageDomains", domain.name) })),
  );
  for (const { domain, own } of all) checkDomain(domain, own);
  for (const [first, ...others] of groupBy(all, ({ domain }) => domain.name).values()) {
    for (const { domain, own } of others) {
      if (domain.type === "iso" && isSame(domain, first.domain)) continue;
      own(
        "domain-declared-twice",
        [],
        `The storage domain ${domain.name} is also declared in the data center ${first.home}.`,
        'Choose another name. Only a domain with "type: iso" can be shared, and both entries must then be the same.',
      );
    }
  }
}
