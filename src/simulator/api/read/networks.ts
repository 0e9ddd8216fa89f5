import type { Assignment, AttachmentChange, Delta } from "../../core/delta/request.js";
import type { NicEntry } from "../../core/legacy/request.js";
import type { Settings } from "../../core/model.js";
import { Crash, validationCrash } from "../../core/refusal.js";
import type { Element } from "../../xml/element.js";
import { type Call, versionOf } from "../call.js";
import { memberOf, optionsAt, propertiesOf, referenceAt, referenceOf, simpleValue } from "./common.js";

const V3_PROTOCOLS = ["none", "static", "dhcp"] as const;

export const labelElement = (call: Call): string => (call.api === 3 ? "label" : "network_label");

function assignmentOf(call: Call, element: Element): Assignment {
  const [address, netmask, gateway, version] = ["address", "netmask", "gateway", "version"].map((name) =>
    simpleValue(call, element.child("ip"), name),
  );
  const v6 = call.api === 4 && (version === undefined ? address?.includes(":") : version.toLowerCase() === "v6");
  const methods = call.api === 3 ? V3_PROTOCOLS : ([...V3_PROTOCOLS, "autoconf", "poly_dhcp_autoconf"] as const);
  return {
    family: v6 ? "v6" : "v4",
    method: memberOf(element.text("assignment_method"), methods, "BootProtocol"),
    address,
    netmask,
    gateway,
  };
}

function qosOf(parent: Element): Settings | undefined {
  const limits = parent.child("qos")?.children.filter(({ name }) => name.startsWith("outbound_average_"));
  return limits && Object.fromEntries(limits.map(({ name, content }) => [name, content]));
}

export function attachmentChangeOf(call: Call, element: Element): AttachmentChange {
  if (call.api === 4 && element.child("qos") && !element.child("qos/type")) throw new Crash();
  const dns = element.child("dns_resolver_configuration");
  return {
    id: element.attributes.id,
    network: referenceAt(element, "network"),
    nic: referenceAt(element, "host_nic"),
    assignments: element
      .list("ip_address_assignments", "ip_address_assignment")
      ?.map((each) => assignmentOf(call, each)),
    dns: dns && (dns.list("name_servers", "name_server") ?? []).map(({ content }) => content),
    properties: propertiesOf(element),
    qos: qosOf(element),
  };
}

export function deltaOf(call: Call, action: Element): Delta {
  const attachments = (wrapper: string): AttachmentChange[] | undefined =>
    action.list(wrapper, "network_attachment")?.map((each) => attachmentChangeOf(call, each));
  return {
    modifiedBonds: action.list("modified_bonds", "host_nic")?.map((bond) => ({
      ...referenceOf(bond),
      slaves: bond.list("bonding/slaves", "host_nic")?.map(referenceOf),
      // The engine joins name and value into one string, in which a missing value is Java's word for it.
      options: optionsAt(call, bond, "bonding/options", "null"),
    })),
    removedBonds: action.list("removed_bonds", "host_nic")?.map(referenceOf),
    modifiedAttachments: attachments("modified_network_attachments"),
    removedAttachments: attachments("removed_network_attachments"),
    synchronizedIds: attachments("synchronized_network_attachments")?.flatMap(({ id }) => id ?? []),
    modifiedLabels: action
      .list("modified_labels", labelElement(call))
      ?.map((label) => ({ label: label.attributes.id ?? "", nic: referenceAt(label, "host_nic") ?? {} })),
    removedLabels: action.list("removed_labels", labelElement(call))?.map((label) => label.attributes.id ?? ""),
    checkConnectivity: action.flag("check_connectivity"),
    connectivityTimeout: action.number("connectivity_timeout"),
    save: action.flag("commit_on_success"),
  };
}

/** A misspelt protocol is an error in POST and PUT, and counts as absent in `setupnetworks`. */
export function nicEntryOf(call: Call, element: Element): NicEntry {
  const sent = element.text("boot_protocol");
  const lenient = call.segments.at(-1) === "setupnetworks";
  const options = optionsAt(call, element, "bonding/options");
  if (options && Object.keys(options).length === 0)
    throw lenient && versionOf(call) < 3.5 ? validationCrash() : new Crash();
  const { address, netmask, gateway } = element.child("ip")?.attributes ?? {};
  return {
    ...referenceOf(element),
    network: referenceAt(element, "network"),
    protocol: lenient
      ? V3_PROTOCOLS.find((each) => each === sent?.toLowerCase())
      : memberOf(sent, V3_PROTOCOLS, "BootProtocol"),
    address,
    netmask,
    gateway,
    bonding: element.child("bonding") && {
      options,
      slaves: element.list("bonding/slaves", "host_nic")?.map((slave) => nicEntryOf(call, slave)),
    },
    properties: propertiesOf(element),
    qos: qosOf(element),
    statesVlan: element.child("vlan") !== undefined,
    statesBase: element.child("base_interface") !== undefined,
    overrideConfiguration: element.flag("override_configuration"),
    checkConnectivity: element.flag("check_connectivity"),
  };
}
