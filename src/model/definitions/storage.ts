/** Storage domains as the files declare them, and the operations on them. None of those takes anything away. */
import type { SecretRef } from "../secret.js";

export const STORAGE_TYPES = ["nfs", "glusterfs", "posixfs", "localfs", "iscsi", "fcp"] as const;
export type StorageType = (typeof STORAGE_TYPES)[number];

export const DOMAIN_TYPES = ["data", "iso", "export"] as const;

export const isBlock = (type: string | undefined): boolean => type === "iscsi" || type === "fcp";

/** It also has the other keys of the table in `kinds/`, such as `nfs.path`. `sourceOf` gives those. */
export interface StorageFields {
  readonly type?: string;
  readonly description?: string;
  readonly comment?: string;
}

export interface DesiredStorageDomain extends StorageFields {
  readonly name: string;
  readonly absent?: true;
}

/** The keys under one type of storage. */
export interface StorageSource {
  readonly storageType: StorageType;
  readonly address?: string;
  readonly path?: string;
  readonly mountOptions?: string;
  readonly vfsType?: string;
  readonly version?: string;
  readonly port?: number;
  readonly target?: string;
  readonly username?: string;
  readonly password?: SecretRef;
  readonly luns?: readonly string[];
}

/** Undefined when the fields do not say where the domain is. */
export function sourceOf(fields: StorageFields): StorageSource | undefined {
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined);
  const storageType = STORAGE_TYPES.find((type) => entries.some(([key]) => key.startsWith(`${type}.`)));
  if (!storageType) return undefined;
  const own = entries.filter(([key]) => key.startsWith(`${storageType}.`));
  return { ...Object.fromEntries(own.map(([key, value]) => [key.slice(storageType.length + 1), value])), storageType };
}

/** The CHAP password that an operation of any kind sends. */
export const storageSecretOf = (operation: object): SecretRef | undefined =>
  "fields" in operation ? sourceOf(Object(operation.fields))?.password : undefined;

interface OnDomain {
  readonly dataCenter: string;
  readonly domain: string;
}

/** The host that does the work is picked when the step is taken. */
export type StorageOperation =
  /** Has a host log in to the target, and list the domains on its LUNs that the engine does not know. */
  | (OnDomain & { readonly kind: "find-storage-domain"; readonly fields: StorageFields })
  /** `format` is given where the engine would choose one that does not fit the data center. */
  | (OnDomain & { readonly kind: "add-storage-domain"; readonly fields: StorageFields; readonly format?: string })
  | (OnDomain & { readonly kind: "update-storage-domain"; readonly fields: StorageFields })
  /** Asks the storage itself, since attaching would take the domain by force from a data center of another engine. */
  | (OnDomain & { readonly kind: "check-storage-domain" })
  | (OnDomain & { readonly kind: "attach-storage-domain" })
  | (OnDomain & { readonly kind: "activate-storage-domain" });

function additionReason(fields: StorageFields): string {
  if (sourceOf(fields)?.storageType === "localfs") return "create it, which also attaches and activates it";
  const isConverted = (fields.type ?? "data") === "data";
  return `create it, or import the domain that is there${isConverted ? " (which then gets the data center's format)" : ""}`;
}

export function storageReason(operation: StorageOperation): string {
  switch (operation.kind) {
    case "find-storage-domain":
      return "have a host look for a domain on its LUNs";
    case "add-storage-domain":
      return additionReason(operation.fields);
    case "update-storage-domain":
      return `set ${Object.keys(operation.fields).join(", ")}`;
    case "check-storage-domain":
      return "ask the hosts whether another data center holds it";
    case "attach-storage-domain":
      return "attach and activate it";
    case "activate-storage-domain":
      return "activate it";
  }
}
