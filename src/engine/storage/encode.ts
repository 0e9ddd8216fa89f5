/** The calls on storage domains. None of them can format, overwrite by force, detach or remove. */
import { ISCSI_PORT } from "../../kinds/storage-domain.js";
import type { Named } from "../../model/current.js";
import { type Of, type Place, placeOf } from "../../model/definitions/operation.js";
import { isBlock, type StorageOperation, type StorageSource, sourceOf } from "../../model/definitions/storage.js";
import { describeSecret } from "../../model/secret.js";
import { isIpv6Server, type StorageSending } from "../../model/storage-domain.js";
import { percentEncode } from "../http/url-text.js";
import type { Draft } from "../write/resolver.js";
import { elementOf, type XmlTree } from "../xml/fields.js";

interface StorageIds {
  link(place: Place): XmlTree;
  path(place: Place): string;
  ofHost(host: Named | undefined, encode?: (id: string) => string): string;
}

interface Context {
  readonly apiVersion: 3 | 4;
  readonly sending?: StorageSending;
}

/** In the order of the schema of API v3, as are the other elements here. */
function portalOf(source: StorageSource, { sending }: Context): XmlTree {
  const { address, port = ISCSI_PORT, target, username, password } = source;
  const secret = password && (sending?.secrets(password) ?? `(secret: ${describeSecret(password)})`);
  return source.storageType === "iscsi" ? { port, target, username, password: secret, address } : {};
}

function storageOf(source: StorageSource, context: Context): XmlTree {
  const { storageType: type, address, path, mountOptions, vfsType, version, luns = [] } = source;
  if (isBlock(type)) {
    const units = { logical_unit: luns.map((id) => ({ "@id": id, ...portalOf(source, context) })) };
    return { type, ...(context.apiVersion === 4 ? { logical_units: units } : units) };
  }
  return {
    address: isIpv6Server(address) ? `[${address}]` : address,
    type,
    path,
    mount_options: mountOptions,
    vfs_type: type === "glusterfs" ? type : vfsType,
    nfs_version: version === "auto" ? version : version && `v${version.replace(".", "_")}`,
  };
}

function addCall({ domain, fields, format }: Of<"add-storage-domain">, ids: StorageIds, context: Context): Draft {
  const source = sourceOf(fields);
  const { host, importId } = context.sending ?? {};
  const { type = "data", description, comment } = fields;
  const common = { name: domain, description, comment, type };
  const viaHost = { host: { "@id": ids.ofHost(host) } };
  const content = importId
    ? { "@id": importId, ...common, storage: { type: source?.storageType }, ...viaHost, import: true }
    : { ...common, storage: source && storageOf(source, context), ...viaHost, storage_format: format };
  return { method: "POST", path: "/storagedomains", body: elementOf("storage_domain", content) };
}

function findCall({ fields }: Of<"find-storage-domain">, ids: StorageIds, context: Context): Draft {
  const source = sourceOf(fields);
  const targets = { iscsi_target: source?.target };
  const content =
    source?.storageType === "iscsi"
      ? {
          iscsi: { ...portalOf(source, context), target: undefined },
          ...(context.apiVersion === 4 ? { iscsi_targets: targets } : targets),
        }
      : {};
  const path = `/hosts/${ids.ofHost(context.sending?.host, percentEncode)}/unregisteredstoragedomainsdiscover`;
  return { method: "POST", path, body: elementOf("action", content) };
}

export function storageCall(operation: StorageOperation, ids: StorageIds, context: Context): Draft {
  const domain = placeOf(operation);
  const home = (): string => ids.path({ kind: "dataCenter", name: operation.dataCenter });
  switch (operation.kind) {
    case "find-storage-domain":
      return findCall(operation, ids, context);
    case "add-storage-domain":
      return addCall(operation, ids, context);
    case "update-storage-domain": {
      const { description, comment } = operation.fields;
      return { method: "PUT", path: ids.path(domain), body: elementOf("storage_domain", { description, comment }) };
    }
    case "check-storage-domain": {
      const body = elementOf("action", { host: { "@id": ids.ofHost(context.sending?.host) } });
      return { method: "POST", path: `${ids.path(domain)}/isattached`, body };
    }
    case "attach-storage-domain":
      return { method: "POST", path: `${home()}/storagedomains`, body: elementOf("storage_domain", ids.link(domain)) };
    case "activate-storage-domain":
      return { method: "POST", path: `${home()}${ids.path(domain)}/activate`, body: elementOf("action", {}) };
  }
}
