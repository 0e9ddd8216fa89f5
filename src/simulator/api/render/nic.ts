import { shownWithoutGateway } from "../../core/addresses.js";
import { modeLabel, modeOf, reportedOptions } from "../../core/bonds.js";
import { type Device, deviceId, type ManagedAttachment } from "../../core/devices.js";
import { aggregatorOf, negotiated } from "../../core/lacp.js";
import { definitionOf } from "../../core/layout.js";
import { workingSlaves } from "../../core/links.js";
import type { Bond, Host, IpConfig, Settings } from "../../core/model.js";
import { isInSync, reportedConfigurations } from "../../core/sync.js";
import type { Fields } from "../../xml/write.js";
import { type Call, versionOf } from "../call.js";
import {
  hostReference,
  inV4Order,
  links,
  options,
  properties,
  reference,
  resource,
  status,
  under,
  values,
  when,
} from "./common.js";

const V3_LABELLED_MODES = ["1", "2", "4", "5"];

export const LLDP_REL = "linklayerdiscoveryprotocolelements";

export const nicReference = (call: Call, host: Host, name: string): Fields =>
  reference(call, under(host, "nics"), deviceId(host, name));

export const labelsRel = (call: Call): string => (call.api === 3 ? "labels" : "networklabels");

function bonding(call: Call, host: Host, bond: Bond): Fields {
  const reported = reportedOptions(call.world, host, bond);
  const typeOf = (name: string, value: string): string | undefined =>
    name === "mode" && (call.api === 4 || V3_LABELLED_MODES.includes(value)) ? modeLabel(value) : undefined;
  const lacp = negotiated(host, bond);
  const [active] = workingSlaves(host, bond);
  return {
    ...when(call.api === 4, {
      active_slave: active && [1, 5, 6].includes(modeOf(bond)) ? nicReference(call, host, active.name) : undefined,
      ad_partner_mac: lacp && { address: lacp.partnerMac },
    }),
    options: Object.keys(reported).length > 0 ? options(call, reported, typeOf) : undefined,
    slaves: { host_nic: bond.slaves.map((slave) => nicReference(call, host, slave)) },
  };
}

const qos = (call: Call, limits: Settings | undefined): Fields | undefined =>
  limits && { ...limits, ...values(call, { type: "hostnetwork" }) };

function addresses(call: Call, host: Host, { ipv4, ipv6, attachment, vlan }: Device): Fields {
  const { address = "", netmask = "", gateway } = ipv4;
  if (call.api === 3) {
    return {
      ip: values(call, {
        address,
        netmask,
        gateway: attachment ? (gateway ?? shownWithoutGateway(host, attachment.network)) : gateway,
        version: versionOf(call) >= 4 ? "v4" : undefined,
      }),
    };
  }
  return {
    ip: (vlan || versionOf(call) >= 4.4) && !address ? undefined : { address, gateway, netmask, version: "v4" },
    ipv6: (attachment ?? ipv6.address) && {
      address: ipv6.address,
      gateway: ipv6.gateway ?? "::",
      netmask: ipv6.netmask,
      version: "v6",
    },
    ipv6_boot_protocol: ipv6.method,
  };
}

export function renderNic(call: Call, host: Host, device: Device): Fields {
  const version = versionOf(call);
  const { attachment, bond, master, vlan } = device;
  const path = `${under(host, "nics")}/${device.id}`;
  const network = attachment && definitionOf(host, attachment.network);
  const masterLink = master ? [{ "@href": nicReference(call, host, master.name)["@href"], "@rel": "master" }] : [];
  return resource(call, under(host, "nics"), device.id, {
    actions: { link: version < 4 ? links(call, path, ["attach", "detach"]) : [] },
    name: device.name,
    link: [
      ...links(call, path, ["statistics", labelsRel(call), ...(version >= 3.6 ? ["networkattachments"] : [])]),
      ...links(call, path, call.api === 4 ? [LLDP_REL] : []),
      ...masterLink,
    ],
    host: hostReference(call, host),
    network: network
      ? reference(call, "networks", network.id)
      : attachment && { name: attachment.nameOnHost ?? attachment.network },
    mac: device.mac && values(call, { address: device.mac }),
    ...addresses(call, host, device),
    ...when(version >= 3.5, { base_interface: vlan?.base, vlan: vlan && { "@id": vlan.tag } }),
    bonding: bond && bonding(call, host, bond),
    boot_protocol: device.ipv4.method,
    speed: device.speed,
    status: device.linkUp === undefined ? undefined : status(call, device.linkUp ? "up" : "down"),
    mtu: device.mtu,
    bridged: attachment?.running.bridged ?? false,
    custom_configuration: attachment && !isInSync(call.world, host, attachment),
    ...when(version >= 3.5 && (call.api === 4 || Object.keys(attachment?.properties ?? {}).length > 0), {
      properties: attachment && properties(attachment.properties),
    }),
    ...when(version >= 3.6, { qos: qos(call, attachment?.qos) }),
    ...when(call.api === 4, { ad_aggregator_id: aggregatorOf(host, device) }),
  });
}

export function renderAttachment(
  call: Call,
  host: Host,
  { id, attachment, network }: ManagedAttachment,
  collection: string,
): Fields {
  const v4 = call.api === 4;
  const ordered = (fields: Fields): Fields => (v4 ? inV4Order(fields) : fields);
  const assignment = ({ method, address, netmask, gateway }: IpConfig, version: string): Fields =>
    ordered({
      ip: values(call, { address, netmask, gateway, version: v4 ? version : undefined }),
      assignment_method: method,
    });
  const reported = reportedConfigurations(call.world, host, attachment, network);
  const in_sync = reported.every(({ inSync }) => inSync);
  return resource(call, collection, id, {
    network: reference(call, "networks", network.id),
    host_nic: nicReference(call, host, attachment.base),
    ip_address_assignments: {
      ip_address_assignment: [assignment(attachment.ipv4, "v4"), v4 ? assignment(attachment.ipv6, "v6") : undefined],
    },
    properties: Object.keys(attachment.properties).length > 0 ? properties(attachment.properties) : undefined,
    reported_configurations: {
      ...when(!v4, { in_sync }),
      reported_configuration: reported.map(({ name, expected, actual, inSync }) =>
        ordered({ name, expected_value: expected, actual_value: actual, in_sync: inSync }),
      ),
    },
    host: hostReference(call, host),
    qos: qos(call, attachment.qos),
    ...when(v4, {
      in_sync,
      dns_resolver_configuration:
        attachment.dns.length > 0 ? { name_servers: { name_server: attachment.dns } } : undefined,
    }),
  });
}
