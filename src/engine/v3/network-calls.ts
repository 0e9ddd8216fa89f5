import { named } from "../../model/compare.js";
import type { Encoding } from "../dialect.js";
import { checkRemoval, modeFirst } from "../write/layouts.js";
import { action, type Resolver } from "../write/resolver.js";
import { byName, leaf, node } from "../xml/build.js";
import { attachmentCall } from "./attachment-calls.js";
import { addressFields, bonding, ipElement } from "./nic-elements.js";
import { wholeLayoutCall } from "./whole-layout.js";

interface Target {
  readonly device: string;
  readonly network: string;
}

/** Per-NIC calls act on whatever network their target carries, whichever one the body names. */
function carrierPath({ device, network }: Target, names: Resolver): string {
  const path = names.devicePath(device);
  names.require(named(names.networking().devices, device)?.network === network, `${device} does not carry ${network}`);
  return path;
}

function removalPath(target: Target, names: Resolver): string {
  checkRemoval(target.network, names);
  return carrierPath(target, names);
}

export const networkCall: Encoding["networkCall"] = (operation, names) => {
  const { networksReadOnly, attachments: hasAttachments } = names.context.cluster.capabilities;
  names.require(!networksReadOnly, "engines from 4.0 on change host networks only through API v4");
  names.require(!("save" in operation && operation.save), "API v3 cannot save as part of a network call");
  const newer = hasAttachments && attachmentCall(operation, names);
  if (newer) return newer;
  switch (operation.kind) {
    case "set-networks":
      return wholeLayoutCall(operation.layout, operation.sync, names);
    case "remove-unmanaged": {
      const { layout } = names.networking();
      const attachments = layout.attachments.filter(
        ({ network, unmanaged }) => !unmanaged || network !== operation.network,
      );
      return wholeLayoutCall({ ...layout, attachments }, [], names);
    }
    case "create-bond": {
      const { name, options, slaves } = operation.bond;
      const members = slaves.map((slave) => byName("host_nic", slave));
      const body = node("host_nic", [
        leaf("name", name),
        names.network(operation.network),
        bonding(modeFirst(options), members),
      ]);
      return { method: "POST", path: `${names.hostPath()}/nics`, body };
    }
    case "delete-bond":
      return { method: "DELETE", path: removalPath(operation, names) };
    case "attach":
      return action(`${names.devicePath(operation.device)}/attach`, [names.network(operation.network)]);
    case "detach":
      return action(`${removalPath(operation, names)}/detach`, [names.network(operation.network)]);
    case "update-nic": {
      // A name would redirect the call to another device, and a network would replace the present one.
      const ip = addressFields(operation.ipv4);
      const body = node("host_nic", [
        ipElement(ip),
        bonding(modeFirst(operation.bondOptions ?? {})),
        leaf("boot_protocol", ip.protocol),
        operation.checkConnectivity && leaf("check_connectivity", true),
      ]);
      return { method: "PUT", path: carrierPath(operation, names), body };
    }
  }
};
