import type { Fields, Value } from "../config/checks/check-data.js";
import { formatIp, type Ipv6 } from "../model/address.js";
import { type Bond, optionLabel, optionsInForce } from "../model/bond.js";
import { named, sorted } from "../model/compare.js";
import type { Cluster, Networking, OutOfSync } from "../model/current.js";
import { groupBy } from "../model/group-by.js";
import { type Attachment, attachmentOf, type Layout } from "../model/layout.js";
import { differsIn, SETTINGS } from "../model/mismatch.js";
import { fieldsOf, leaveOut, settingFields, sortedFields, unlessEmpty } from "./draft.js";
import { whySettingsUnwritable } from "./table-fields.js";

export function bondFields({ slaves, options }: Bond): Fields {
  const labelled = Object.entries(optionsInForce(options)).map(
    ([name, value]) => [name, optionLabel(name, value)] as const,
  );
  const { mode, ...others } = Object.fromEntries(labelled);
  return fieldsOf({ slaves: sorted(slaves), mode, options: unlessEmpty(settingFields(others)) });
}

export function ipValue(ip: Ipv6): Value {
  if (ip.method !== "static") return ip.method;
  const address = `${ip.address}/${ip.prefix}`;
  return ip.gateway ? fieldsOf({ address, gateway: ip.gateway }) : address;
}

function propertyFields({ network, properties }: Attachment, notes: string[]): Fields | undefined {
  const reason = whySettingsUnwritable(properties);
  return reason ? leaveOut(notes, `networks.${network}.properties`, reason) : unlessEmpty(settingFields(properties));
}

function isBroughtByLabel({ network, interface: device }: Attachment, layout: Layout, cluster: Cluster): boolean {
  return named(layout.labels, named(cluster.networks, network)?.label)?.interface === device;
}

const differsInSettings = (entry: OutOfSync): boolean => SETTINGS.some((topic) => differsIn(entry, topic));

/** Undefined for a network that needs no entry. */
function attachmentFields(
  attachment: Attachment,
  { layout, outOfSync }: Networking,
  cluster: Cluster,
  notes: string[],
  withDefinitions: boolean,
): Fields | undefined {
  const { network, ipv4, ipv6, dns } = attachment;
  const { capabilities } = cluster;
  if (attachment.unmanaged) {
    return leaveOut(notes, `${network} on ${attachment.interface}`, "The cluster has no such network.");
  }
  if (!ipv4) leaveOut(notes, `networks.${network}.ipv4`, "The engine reports no usable address.");
  const labelled = isBroughtByLabel(attachment, layout, cluster);
  const writesIpv6 =
    capabilities.ipv6 &&
    ipv6?.method !== "none" &&
    (ipv6?.method !== "poly_dhcp_autoconf" || capabilities.polyDhcpAutoconf);
  return unlessEmpty(
    fieldsOf({
      interface: labelled ? undefined : attachment.interface,
      ipv4: ipv4 && !(labelled && ipv4.method === "none") ? ipValue(ipv4) : undefined,
      ipv6: ipv6 && writesIpv6 ? ipValue(ipv6) : undefined,
      dns: capabilities.dns ? unlessEmpty([...dns]) : undefined,
      properties: capabilities.properties ? propertyFields(attachment, notes) : undefined,
      // Otherwise the first apply would replace what the machine runs with what the engine has on record.
      sync: outOfSync.some((entry) => entry.network === network && (withDefinitions || differsInSettings(entry)))
        ? false
        : undefined,
    }),
  );
}

function labelFields({ labels }: Layout): Fields | undefined {
  const byInterface = [...groupBy(labels, (label) => label.interface)];
  return unlessEmpty(sortedFields(byInterface.map(([device, own]) => [device, sorted(own.map(({ name }) => name))])));
}

/** `bonds` and `networks` are written even when empty, so that one added by hand shows as drift. */
export function networkFields(
  networking: Networking | undefined,
  cluster: Cluster,
  notes: string[],
  withDefinitions = false,
): Fields {
  if (!networking?.layout.nics.length) {
    leaveOut(notes, "bonds and networks", "The engine lists no NIC of this host.");
    return new Map();
  }
  const { layout, devices, outOfSync } = networking;
  const networks = layout.attachments.flatMap((attachment) => {
    const fields = attachmentFields(attachment, networking, cluster, notes, withDefinitions);
    return fields ? [[attachment.network, fields] as const] : [];
  });
  for (const { name, strayIpv4 } of devices) {
    if (strayIpv4) leaveOut(notes, `${formatIp(strayIpv4)} on ${name}`, "The device carries no network.");
  }
  for (const { network } of outOfSync) {
    const edit = withDefinitions ? 'Change its "sync" to true' : 'Add "sync: true" to it';
    notes.push(`${network} is out of sync. ${edit} to have it applied again.`);
  }
  // With its definition in the file, a plan would attach a network that the host's label has not brought.
  const missed = (withDefinitions ? cluster.networks : [])
    .filter(({ name, label }) => named(layout.labels, label) && !attachmentOf(layout, name))
    .map(({ name }) => [name, "absent"] as const);
  for (const [name] of missed) notes.push(`Its label has not brought ${name}. Remove the entry to have it attached.`);
  return fieldsOf({
    bonds: sortedFields(layout.bonds.map((bond) => [bond.name, bondFields(bond)])),
    networks: sortedFields([...networks, ...missed]),
    labels: cluster.capabilities.labels ? labelFields(layout) : undefined,
  });
}
