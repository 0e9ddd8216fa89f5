/** Storage domains, in the engine and in a data center, and the LUNs that a host sees. */
import type { DataCenter } from "../../core/model.js";
import { entityNotFound, incomplete, Refusal, refused } from "../../core/refusal.js";
import { addBlockDomain, addFileDomain, importBlockDomain, unregisteredOn } from "../../core/storage-domains/add.js";
import { activateDomain, attachDomain, deactivateDomain, isAttachedOnDisk } from "../../core/storage-domains/attach.js";
import { isBlock, type StorageDomain } from "../../core/storage-domains/model.js";
import { detachDomain, removeDomain } from "../../core/storage-domains/remove.js";
import { logIn, lunsSeenBy } from "../../core/storage-domains/servers.js";
import { lookUp, type World } from "../../core/world.js";
import type { Element } from "../../xml/element.js";
import { bodyOf, type Call, flagParameter, hostOf, itemOf, type Reply, type Routes, versionOf } from "../call.js";
import { hostIn, iscsiLoginOf, mountOf, newDomainOf, wantedLunsOf } from "../read/storage.js";
import { actionReply, completed, failed } from "../render/action.js";
import { renderDomain, renderHostLun, renderUnregistered } from "../render/storage.js";
import { byName } from "./collection.js";
import { dataCenterOf } from "./data-centers.js";
import { TEXT_FIELDS, writable } from "./definition.js";

function addDomain(call: Call, body: Element): StorageDomain {
  const { world } = call;
  const host = hostIn(call, body);
  const request = newDomainOf(body);
  if (!isBlock(request.storageType))
    return addFileDomain(world, host, request, mountOf(call, body, request.storageType));
  if (body.flag("import")) return importBlockDomain(world, host, request, body.attributes.id ?? "");
  return addBlockDomain(world, host, request, wantedLunsOf(call, body), body.flag("storage/override_luns") ?? false);
}

function removalFlag(call: Call, name: string): boolean {
  return (call.api === 4 ? flagParameter(call, name) : bodyOf(call, "storage_domain").flag(name)) ?? false;
}

const attachedOf = (call: Call): StorageDomain[] => [...dataCenterOf(call).domains.keys()];

const domainAction =
  (run: (world: World, dataCenter: DataCenter, domain: StorageDomain) => void) =>
  (call: Call): Reply => {
    const request = bodyOf(call, "action");
    call.world.journal.correlationId = call.correlationId;
    try {
      run(call.world, dataCenterOf(call), itemOf(call, 1, call.world.storage.domains));
      return completed(call, request);
    } catch (error) {
      if (error instanceof Refusal) return failed(call, request, error);
      throw error;
    }
  };

export const STORAGE_ROUTES: Routes = {
  ...writable<StorageDomain>({
    path: "storagedomains",
    item: "storage_domain",
    items: ({ world }) => world.storage.domains,
    render: (call, domain) => renderDomain(call, domain),
    order: byName,
    search: TEXT_FIELDS,
    add: addDomain,
    events: { edit: ({ name }) => [958, `Storage Domain ${name} was updated by admin@internal`] },
    edit(_call, domain, body) {
      domain.description = body.text("description") ?? domain.description;
      domain.comment = body.text("comment") ?? domain.comment;
    },
    remove: (call, domain) =>
      removeDomain(call.world, domain, { format: removalFlag(call, "format"), destroy: removalFlag(call, "destroy") }),
  }),
  ...writable<StorageDomain>({
    path: "datacenters/*/storagedomains",
    item: "storage_domain",
    items: attachedOf,
    render: (call, domain) => renderDomain(call, domain, dataCenterOf(call)),
    add(call, body) {
      const reference = { id: body.attributes.id, name: body.text("name") };
      if ((reference.id ?? reference.name) === undefined) throw incomplete("StorageDomain", "id|name", "add");
      const domain = lookUp(call.world.storage.domains, reference);
      if (!domain) throw entityNotFound(`Storage: name=${reference.name ?? reference.id}`);
      attachDomain(call.world, dataCenterOf(call), domain);
      return domain;
    },
    remove: (call, domain) => detachDomain(call.world, dataCenterOf(call), domain),
  }),
  "POST datacenters/*/storagedomains/*/activate": domainAction(activateDomain),
  "POST datacenters/*/storagedomains/*/deactivate": domainAction(deactivateDomain),
  "GET hosts/*/storage": (call) => {
    const host = hostOf(call);
    const luns = lunsSeenBy(call.world, host).map((lun) => renderHostLun(call, host, lun));
    return call.api === 4
      ? { root: "host_storages", fields: { host_storage: luns } }
      : { root: "host_storage", fields: { storage: luns } };
  },
};

/** From 3.5. */
export const STORAGE_IMPORT_ROUTES: Routes = {
  "POST storagedomains/*/isattached": (call) => {
    const request = bodyOf(call, "action");
    if (versionOf(call) >= 4.5 && request.child("host")?.attributes.id === undefined)
      throw new Refusal(400, "Input validation failed.", "Parameter 'host.id' is mandatory but was not provided.");
    const domain = itemOf(call, 0, call.world.storage.domains);
    const isAttached = isAttachedOnDisk(call.world, hostIn(call, request), domain);
    return actionReply(call, undefined, "complete", { is_attached: isAttached });
  },
  "POST hosts/*/unregisteredstoragedomainsdiscover": (call) => {
    const { world } = call;
    const host = hostOf(call);
    const request = bodyOf(call, "action");
    const isIscsi = request.text("iscsi/address") !== undefined;
    const list = call.api === 4 ? request.child("iscsi_targets") : request;
    const targets = (list?.children ?? []).filter(({ name }) => name === "iscsi_target").map(({ content }) => content);
    const connected = targets.filter((target) => {
      const login = iscsiLoginOf(request.child("iscsi"), target);
      return login && logIn(world, host, login) === undefined;
    });
    if (isIscsi && connected.length === 0) throw refused(400, "couldn't connect to the specified targets");
    const luns = lunsSeenBy(world, host).filter(({ portal }) =>
      isIscsi ? portal && connected.includes(portal.target) : !portal,
    );
    const found = unregisteredOn(world, luns).map((one) => renderUnregistered(one, isIscsi ? "iscsi" : "fcp"));
    return actionReply(call, request, "complete", { storage_domains: { storage_domain: found } });
  },
};
