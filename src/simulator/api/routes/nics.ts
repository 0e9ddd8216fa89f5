import { changeNetworks, type NetworkChange } from "../../core/agent.js";
import { type Device, devicesOf, labelsOn } from "../../core/devices.js";
import { labelDevice, unlabelDevice } from "../../core/labels.js";
import { addBond, attach, deleteNic, detach, updateNic } from "../../core/legacy/per-nic.js";
import { applyWholeLayout } from "../../core/legacy/whole-layout.js";
import { announcedTo } from "../../core/lldp.js";
import type { Host } from "../../core/model.js";
import { entityNotFound, found, incomplete } from "../../core/refusal.js";
import { deviceStatistics } from "../../core/statistics.js";
import type { Fields } from "../../xml/write.js";
import { bodyOf, type Call, hostOf, idAt, itemOf, type Reply, type Routes, versionOf } from "../call.js";
import { listed } from "../listing.js";
import { referenceAt } from "../read/common.js";
import { labelElement, nicEntryOf } from "../read/networks.js";
import { completed } from "../render/action.js";
import { inV4Order, links, properties, resource, under } from "../render/common.js";
import { LLDP_REL, labelsRel, nicReference, renderNic } from "../render/nic.js";
import { renderStatistic } from "../render/statistic.js";
import { bareAction, lockedHost, wrappedAction } from "./command.js";

export const deviceOf = (call: Call): Device => itemOf(call, 1, devicesOf(hostOf(call)));

function listNics(call: Call): Reply {
  const host = call.world.host(idAt(call, 0));
  if (!host) throw entityNotFound(idAt(call, 0));
  const { root, fields } = listed(call, "host_nic", devicesOf(host), (device) => renderNic(call, host, device));
  return {
    root,
    fields: {
      actions: versionOf(call) < 4 ? { link: links(call, under(host, "nics"), ["setupnetworks"]) } : undefined,
      ...fields,
    },
  };
}

const measured = (call: Call): Fields => ({ host_nic: nicReference(call, hostOf(call), deviceOf(call).name) });

export const NIC_ROUTES: Routes = {
  "GET hosts/*/nics": listNics,
  "GET hosts/*/nics/*": (call) => ({ root: "host_nic", fields: renderNic(call, hostOf(call), deviceOf(call)) }),
  "GET hosts/*/nics/*/statistics": (call) => {
    const owner = measured(call);
    return listed(call, "statistic", deviceStatistics(call.world, hostOf(call), deviceOf(call)), (each) =>
      renderStatistic(call, each, owner),
    );
  },
  "GET hosts/*/nics/*/statistics/*": (call) => ({
    root: "statistic",
    fields: renderStatistic(
      call,
      itemOf(call, 2, deviceStatistics(call.world, hostOf(call), deviceOf(call))),
      measured(call),
    ),
  }),
};

export const LLDP_ROUTES: Routes = {
  [`GET hosts/*/nics/*/${LLDP_REL}`]: (call: Call) =>
    listed(call, "link_layer_discovery_protocol_element", announcedTo(hostOf(call), deviceOf(call)), (tlv) =>
      inV4Order({ ...tlv, properties: properties(tlv.properties) }),
    ),
};

/** Found without building the device, because a fleet read asks this of every NIC. */
const deviceNameOf = (call: Call): string =>
  found([...hostOf(call).deviceIds].find(([, id]) => id === idAt(call, 1)))[0];

const labelOf = (call: Call): string =>
  found(labelsOn(hostOf(call), deviceNameOf(call)).find((label) => label === idAt(call, 2)));

function renderLabel(call: Call, label: string): Fields {
  const host = hostOf(call);
  return resource(call, `${under(host, "nics")}/${idAt(call, 1)}/${labelsRel(call)}`, label, {
    host_nic: nicReference(call, host, deviceNameOf(call)),
  });
}

export function labelSent(call: Call): string {
  const { id } = bodyOf(call, labelElement(call)).attributes;
  if (id === undefined) throw incomplete("Label", "id", "add");
  return id;
}

export const nicLabelRoutes = (rel: string): Routes =>
  ({
    [`GET hosts/*/nics/*/${rel}`]: (call: Call) =>
      listed(call, labelElement(call), labelsOn(hostOf(call), deviceNameOf(call)), (label) => renderLabel(call, label)),
    [`GET hosts/*/nics/*/${rel}/*`]: (call: Call) => ({
      root: labelElement(call),
      fields: renderLabel(call, labelOf(call)),
    }),
    [`POST hosts/*/nics/*/${rel}`]: async (call: Call) => {
      const label = labelSent(call);
      await labelDevice(call.world, lockedHost(call), deviceOf(call), label);
      return { status: 201, root: labelElement(call), fields: renderLabel(call, label) };
    },
    [`DELETE hosts/*/nics/*/${rel}/*`]: async (call: Call) => {
      await unlabelDevice(call.world, lockedHost(call), labelOf(call));
      return completed(call);
    },
  }) as Routes;

/** On 3.6 these calls leave the addresses in the engine's attachments as they were. */
async function change(call: Call, host: Host, decide: () => NetworkChange): Promise<undefined> {
  await changeNetworks(call.world, host, () => ({ ...decide(), told: host.record, hidesCause: true }));
  return undefined;
}

/** The network calls of engines 3.x. */
export const LEGACY_NIC_ROUTES: Routes = {
  "POST hosts/*/nics/setupnetworks": bareAction(async (call, host, request) => {
    const entries = request.list("host_nics", "host_nic")?.map((each) => nicEntryOf(call, each));
    if (!entries) throw incomplete("Action", "hostNics", "setupNetworks");
    await applyWholeLayout(call.world, host, {
      entries,
      checkConnectivity: request.flag("check_connectivity"),
      connectivityTimeout: request.number("connectivity_timeout"),
    });
    return undefined;
  }),
  "POST hosts/*/nics": async (call) => {
    const entry = nicEntryOf(call, bodyOf(call, "host_nic"));
    const host = lockedHost(call);
    await change(call, host, () => addBond(call.world, host, entry));
    const bond = found(devicesOf(host).find(({ name }) => name === entry.name));
    return {
      status: 201,
      root: "host_nic",
      fields: { ...renderNic(call, host, bond), network: bond.attachment && { name: bond.attachment.network } },
    };
  },
  "PUT hosts/*/nics/*": async (call) => {
    const entry = nicEntryOf(call, bodyOf(call, "host_nic"));
    const host = lockedHost(call);
    const device = deviceOf(call);
    await change(call, host, () => updateNic(call.world, host, device, entry));
    return { root: "host_nic", fields: renderNic(call, host, deviceOf(call)) };
  },
  "DELETE hosts/*/nics/*": async (call) => {
    const host = lockedHost(call);
    await change(call, host, () => deleteNic(host, deviceOf(call)));
    return completed(call);
  },
  "POST hosts/*/nics/*/attach": wrappedAction((call, host, request) =>
    change(call, host, () => attach(call.world, host, deviceOf(call), referenceAt(request, "network"))),
  ),
  "POST hosts/*/nics/*/detach": wrappedAction((call, host, request) =>
    change(call, host, () => detach(call.world, host, deviceOf(call), referenceAt(request, "network"))),
  ),
};
