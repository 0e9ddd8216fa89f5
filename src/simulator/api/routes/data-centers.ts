import { addDataCenter, editDataCenter, removeDataCenter } from "../../core/definitions/data-centers.js";
import { addQos, removeQos } from "../../core/definitions/qos.js";
import type { DataCenter, Qos } from "../../core/model.js";
import { incomplete } from "../../core/refusal.js";
import { statusOfDataCenter } from "../../core/storage-domains/attach.js";
import { bodyOf, type Call, flagParameter, itemOf, type Routes, versionOf } from "../call.js";
import { memberOf, simpleValue } from "../read/common.js";
import { dataCenterFieldsOf, nameOf } from "../read/definitions.js";
import { renderDataCenter, renderQos } from "../render/definitions.js";
import { byName } from "./collection.js";
import { TEXT_FIELDS, writable } from "./definition.js";
import { DATA_CENTER_EVENTS } from "./definition-events.js";

export const dataCenterOf = (call: Call): DataCenter => itemOf(call, 0, call.world.dataCenters);

const isForced = (call: Call): boolean | undefined =>
  call.api === 4 ? flagParameter(call, "force") : call.body !== "" && bodyOf(call, "action").flag("force");

export const DATA_CENTER_ROUTES: Routes = writable<DataCenter>({
  path: "datacenters",
  item: "data_center",
  items: ({ world }) => world.dataCenters,
  render: renderDataCenter,
  events: DATA_CENTER_EVENTS,
  order: byName,
  search: {
    ...TEXT_FIELDS,
    local: ({ local }) => String(local),
    status: statusOfDataCenter,
  },
  add(call, body) {
    nameOf(body, "DataCenter");
    if (!body.child("local") && !body.child("storage_type")) throw incomplete("DataCenter", "local", "add");
    return addDataCenter(call.world, dataCenterFieldsOf(call, body));
  },
  edit: (call, dataCenter, body) => editDataCenter(call.world, dataCenter, dataCenterFieldsOf(call, body)),
  remove: (call, dataCenter) => removeDataCenter(call.world, dataCenter, isForced(call) ?? false),
});

export const QOS_ROUTES: Routes = writable<Qos>({
  path: "datacenters/*/qoss",
  item: "qos",
  items: (call) => dataCenterOf(call).qoss,
  render: (call, qos) => renderQos(call, dataCenterOf(call), qos),
  add(call, body) {
    const types: Qos["type"][] = versionOf(call) < 3.6 ? ["network"] : ["network", "hostnetwork"];
    const type = memberOf(simpleValue(call, body, "type"), types, "QosType");
    if (!type) throw incomplete("Qos", "type", "add");
    const limits = body.children
      .filter(({ name }) => /^(in|out)bound_/.test(name))
      .map(({ name, content }) => [name, content]);
    return addQos(call.world, dataCenterOf(call), {
      name: nameOf(body, "Qos"),
      type,
      limits: Object.fromEntries(limits),
    });
  },
  remove: (call, qos) => removeQos(call.world, dataCenterOf(call), qos),
});
