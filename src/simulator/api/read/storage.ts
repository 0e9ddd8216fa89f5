/** What requests say of storage. */
import type { Host } from "../../core/model.js";
import { entityNotFound, incomplete } from "../../core/refusal.js";
import type { NewDomain, WantedLun } from "../../core/storage-domains/add.js";
import {
  DOMAIN_TYPES,
  type IscsiLogin,
  type Mount,
  STORAGE_TYPES,
  type StorageType,
} from "../../core/storage-domains/model.js";
import { lookUp } from "../../core/world.js";
import type { Element } from "../../xml/element.js";
import { type Call, versionOf } from "../call.js";
import { memberOf } from "./common.js";

const ISCSI_PORT = 3260;

function given<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw incomplete("StorageDomain", name, "add");
  return value;
}

export function hostIn({ world }: Call, body: Element): Host {
  const element = given(body.child("host"), "host.id|name");
  const reference = { id: element.attributes.id, name: element.text("name") };
  const host = lookUp(world.hosts, reference);
  if (!host) throw entityNotFound(`Hosts: name=${reference.name ?? reference.id}`);
  return host;
}

export function newDomainOf(body: Element): NewDomain {
  const format = body.text("storage_format");
  return {
    name: given(body.text("name"), "name"),
    description: body.text("description"),
    comment: body.text("comment"),
    type: given(memberOf(body.text("type"), DOMAIN_TYPES, "StorageDomainType"), "type"),
    storageType: given(memberOf(body.text("storage/type"), STORAGE_TYPES, "StorageType"), "storage.type"),
    format: format === undefined ? undefined : Number(format.slice(1)),
  };
}

function nfsVersionsOf(call: Call): string[] {
  const version = call.api === 3 ? Math.min(versionOf(call), 3.6) : versionOf(call);
  return ["auto", "v3", "v4", ...(version >= 3.6 ? ["v4_1"] : []), ...(version >= 4.2 ? ["v4_2"] : [])];
}

/** Engine 3.4 drops the mount options of NFS. */
export function mountOf(call: Call, body: Element, type: StorageType): Mount {
  const text = (name: string): string | undefined => body.text(`storage/${name}`);
  const path = given(text("path"), "storage.path");
  if (type === "localfs") return { path };
  const options = text("mount_options");
  if (type !== "nfs")
    return { address: text("address"), path, options, vfsType: given(text("vfs_type"), "storage.vfsType") };
  return {
    address: given(text("address"), "storage.address"),
    path,
    options: versionOf(call) >= 3.5 ? options : undefined,
    nfsVersion: memberOf(text("nfs_version"), nfsVersionsOf(call), "NfsVersion"),
  };
}

/** Undefined without an address or a target, when the host is taken to be logged in. */
export function iscsiLoginOf(element: Element | undefined, target = element?.text("target")): IscsiLogin | undefined {
  const address = element?.text("address");
  if (!element || address === undefined || target === undefined) return undefined;
  const port = element.number("port") ?? ISCSI_PORT;
  return { address, port, target, username: element.text("username"), password: element.text("password") };
}

export const wantedLunsOf = (call: Call, body: Element): WantedLun[] =>
  (body.list(call.api === 4 ? "storage/logical_units" : "storage", "logical_unit") ?? []).map((unit) => ({
    id: given(unit.attributes.id, "logicalUnit.id"),
    login: iscsiLoginOf(unit),
  }));
