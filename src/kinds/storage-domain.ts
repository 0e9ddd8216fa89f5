import { naturalOrder, sorted } from "../model/compare.js";
import { DOMAIN_TYPES, type StorageFields, type StorageSource, sourceOf } from "../model/definitions/storage.js";
import { describeSecret, type SecretRef } from "../model/secret.js";
import { type StorageDomain, statusIn } from "../model/storage-domain.js";
import { comment, description, name, schemaRef, text, whole } from "./codecs.js";
import { type Codec, type Field, field, type Values, type Written } from "./field.js";
import type { Kind } from "./kind.js";

export const ISCSI_PORT = 3260;

const matching = (title: string, pattern: string, takes: string): Codec<string> => ({
  ...name,
  schema: { title, type: "string", pattern },
  takes,
});

const server = matching("a host name or an IP address", "^[0-9A-Za-z.:-]+$", "host name or address");
const absolutePath = matching("a path that starts with /, in ASCII and without spaces", "^/[!-~]*$", "path");

const domainType: Codec<string> = { ...name, schema: { enum: DOMAIN_TYPES }, takes: "`data`, `iso` or `export`" };

const nfsVersion: Codec<string> = {
  ...name,
  schema: { title: "auto, 3, 4, 4.0, 4.1 or 4.2", type: ["string", "number"], pattern: "^(auto|3|4|4\\.[012])$" },
  takes: "`auto`, `3`, `4`, `4.0`, `4.1` or `4.2`",
};

const lunIds: Codec<readonly string[]> = {
  schema: { type: "array", minItems: 1, uniqueItems: true, items: schemaRef("word") },
  storedSchema: { type: "array", items: { type: "string" } },
  takes: "list of LUN ids",
  parse: (written) => sorted([written].flat().map(String)),
  format: (ids) => ids,
  read: (element, path) => element.words(path),
  write: (ids) => ids,
  show: (ids) => ids,
};

const secret: Codec<SecretRef> = {
  schema: schemaRef("secret"),
  storedSchema: schemaRef("secret"),
  takes: "secret",
  parse: (written) => written as SecretRef,
  format: (ref): Written => ref,
  read: () => undefined,
  write: () => undefined,
  show: describeSecret,
};

/** Where a domain is has no path in the XML, so that no update can ever send it. */
const fixed = <T>(codec: Codec<T>, doc: string, options?: Parameters<typeof field<T>>[3]): Field<T> =>
  field(codec, undefined, doc, options);

const luns = fixed(lunIds, "Every LUN of the domain, by the id that hosts show.", { required: true });

export const storageDomain: Kind = {
  name: "storageDomain",
  noun: "storage domain",
  section: "storageDomains",
  rest: { collection: "storagedomains", list: "storage_domains", item: "storage_domain" },
  fields: {
    type: fixed(domainType, "What it holds. A new domain is a data domain unless this says otherwise.", {
      default: "data",
    }),
    description,
    comment,
    "nfs.address": fixed(server, "The NFS server.", { required: true }),
    "nfs.path": fixed(absolutePath, "The export.", { required: true }),
    "nfs.version": fixed(nfsVersion, "The version of NFS.", { default: "auto" }),
    "nfs.mountOptions": fixed(text, "Further mount options.", { default: "", since: "nfsMountOptions" }),
    "glusterfs.address": fixed(server, "A server of the volume.", { required: true }),
    "glusterfs.path": fixed(name, "The volume, such as `/vmstore`.", { required: true }),
    "glusterfs.mountOptions": fixed(text, "Such as `backup-volfile-servers=gs2:gs3`.", { default: "" }),
    "posixfs.address": fixed(name, "The server, if the file system has one."),
    "posixfs.path": fixed(name, "What to mount.", { required: true }),
    "posixfs.vfsType": fixed(name, "The type of file system, such as `ceph`.", { required: true }),
    "posixfs.mountOptions": fixed(text, "The mount options.", { default: "" }),
    "localfs.path": fixed(absolutePath, "A directory on the host of a local data center.", { required: true }),
    "iscsi.address": fixed(server, "The portal.", { required: true }),
    "iscsi.port": fixed(whole(1, 65_535), `The portal's port. The default is ${ISCSI_PORT}.`, { default: ISCSI_PORT }),
    "iscsi.target": fixed(name, "The target's IQN.", { required: true }),
    "iscsi.username": fixed(name, "The CHAP user."),
    "iscsi.password": fixed(secret, "The CHAP password. It is sent only to create or import the domain."),
    "iscsi.luns": luns,
    "fcp.luns": luns,
  },
  reported: { status: fixed(name, "Its status in the data center.") },
};

/** The rows of the table for a live domain. Of several paths to its LUNs, the rows show the first. */
export function domainValues(domain: StorageDomain, dataCenterId: string | undefined): Values {
  const { storageType, type, address, path, mountOptions = "", vfsType, nfsVersion: version = "auto" } = domain;
  const [first] = domain.luns.toSorted((a, b) => naturalOrder(`${a.address} ${a.target}`, `${b.address} ${b.target}`));
  const luns = sorted(new Set(domain.luns.map(({ id }) => id)));
  const source = { address, path, mountOptions, vfsType, version, ...first, luns };
  const rows = Object.entries(source)
    .map(([key, value]) => [`${storageType}.${key}`, value] as const)
    .filter(([key, value]) => value !== undefined && Object.hasOwn(storageDomain.fields, key));
  return {
    type,
    description: domain.description,
    comment: domain.comment,
    ...Object.fromEntries(rows),
    status: statusIn(domain, dataCenterId),
  };
}

/** The unattached domain that has these rows. */
export function domainWith(id: string, domain: string, fields: StorageFields): StorageDomain {
  const source: Partial<StorageSource> = sourceOf(fields) ?? {};
  const { storageType = "", luns: ids = [], version } = source;
  const { address, path, mountOptions, vfsType, target, username, port = ISCSI_PORT } = source;
  const portal = storageType === "iscsi" ? { address, port, target, username } : {};
  return {
    id,
    name: domain,
    description: fields.description ?? "",
    comment: fields.comment ?? "",
    type: fields.type ?? "data",
    storageType,
    master: false,
    attachments: [],
    ...(ids.length === 0 && { address, path, mountOptions, vfsType, nfsVersion: version }),
    luns: ids.map((lun) => ({ id: lun, ...portal })),
  };
}
