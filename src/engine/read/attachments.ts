/** A host's networks, from its NICs and, where the engine has them, its attachments. */
import { canonicalAddress } from "../../model/address.js";
import { named } from "../../model/compare.js";
import type { Cluster, Mismatch, Networking, ReportedIp } from "../../model/current.js";
import { ipv4Of, ipv6Of } from "../../model/reported-ip.js";
import type { Api, HostSource } from "../dialect.js";
import { type Element, parseDeferred } from "../xml/parse.js";
import { all, first, flag, settingsAt, text, word, words } from "../xml/select.js";
import { type DeviceList, deviceListOf, networkNamer, qosOf, readLabels, reportedIp } from "./devices.js";
import { type Attached, attachedTo, networkingOf } from "./networking.js";

const familyOf = (assignment: Element): string =>
  word(assignment, "ip/version") ?? (word(assignment, "ip/address")?.includes(":") ? "v6" : "v4");

function assigned(attachment: Element, family: "v4" | "v6"): ReportedIp {
  const assignment = all(attachment, "ip_address_assignments/ip_address_assignment").find(
    (one) => familyOf(one) === family,
  );
  return reportedIp(first(assignment, "ip"), word(assignment, "assignment_method"));
}

/** Engine 3.6 has one address family, and does not name it. */
const IPV4_PROPERTIES = new Map([
  ["boot_protocol", "ipv4_boot_protocol"],
  ["ip_address", "ipv4_address"],
  ["netmask", "ipv4_netmask"],
  ["gateway", "ipv4_gateway"],
]);

function propertyOf(report: Element): string {
  const name = word(report, "name") ?? "";
  return IPV4_PROPERTIES.get(name) ?? name;
}

const mismatchesOf = (reports: Element | undefined): Mismatch[] =>
  all(reports, "reported_configuration")
    .filter((report) => flag(report, "in_sync") === false)
    .map((report) => ({
      property: propertyOf(report),
      expected: text(report, "expected_value") ?? null,
      actual: text(report, "actual_value") ?? null,
    }));

/** The engine reports them on the network that has the default route. */
function nameServersIn(attachments: readonly Element[]): string[] | undefined {
  const report = attachments
    .flatMap((attachment) => all(parseDeferred(first(attachment, "reported_configurations")), "reported_configuration"))
    .find((one) => propertyOf(one) === "dns_configuration");
  return word(report, "actual_value")?.split(",").map(canonicalAddress);
}

function attachedBy(
  element: Element,
  network: string | undefined,
  { entries }: DeviceList,
  cluster: Cluster,
): Attached[] {
  const nicId = word(element, "host_nic/id");
  const entry =
    entries.find(({ device }) => device.id === nicId) ?? entries.find(({ device }) => device.network === network);
  if (network === undefined || !entry) return [];
  const attachment = {
    network,
    interface: entry.device.base ?? entry.device.name,
    ipv4: ipv4Of(assigned(element, "v4")),
    ipv6: cluster.capabilities.ipv6 ? ipv6Of(assigned(element, "v6")) : undefined,
    dns: words(element, "dns_resolver_configuration/name_servers/name_server").map(canonicalAddress),
    properties: settingsAt(element, "properties/property"),
    unmanaged: named(cluster.networks, network) ? undefined : (true as const),
  };
  const reports = flag(element, "in_sync") ? undefined : parseDeferred(first(element, "reported_configurations"));
  const isInSync = flag(element, "in_sync") ?? flag(reports, "in_sync") ?? true;
  const mismatches = isInSync ? undefined : mismatchesOf(reports);
  return [{ attachment, id: word(element, "id"), ownQos: qosOf(first(element, "qos")), mismatches }];
}

async function readNics(api: Api, { path, listed }: HostSource, withLabels: boolean): Promise<Element | undefined> {
  const embedded = first(listed, "nics");
  const lacksLabels = withLabels && first(embedded, `host_nic/${api.dialect.labels.list}`) === undefined;
  const labelled = lacksLabels ? await api.dialect.readLabelledNics?.(api, path) : undefined;
  return labelled ?? embedded ?? api.session.find(`${path}/nics`, "host_nics");
}

const readAttachments = async ({ session }: Api, { path, listed }: HostSource): Promise<Element | undefined> =>
  first(listed, "network_attachments") ?? session.find(`${path}/networkattachments`, "network_attachments");

/** Attachments are what the engine wants of the host. Devices add the networks that have none. */
export async function readNetworking(
  api: Api,
  source: HostSource,
  withLabels: boolean,
): Promise<Networking | undefined> {
  const { cluster } = source;
  const hasAttachments = cluster.capabilities.attachments;
  const [nicList, attachmentList] = await Promise.all([
    readNics(api, source, withLabels),
    hasAttachments ? readAttachments(api, source) : undefined,
  ]);
  if (nicList === undefined) return undefined;
  const nics = all(nicList, "host_nic");
  const attachments = all(attachmentList, "network_attachment");
  const networkOf = await networkNamer(api, cluster, [...nics, ...attachments]);
  const devices = deviceListOf(nics, networkOf);
  const labels = withLabels ? await readLabels(api, source, devices) : [];
  const onDevices = devices.entries.flatMap((entry) => attachedTo(entry, cluster));
  if (hasAttachments && attachmentList === undefined)
    return { ...networkingOf(devices, onDevices, labels), incomplete: true };
  const attached = attachments.flatMap((element) => attachedBy(element, networkOf(element), devices, cluster));
  const unrecorded = onDevices.filter(
    ({ attachment }) => !attached.some((other) => other.attachment.network === attachment.network),
  );
  // Only a rollback needs them, so the read of a whole fleet is spared parsing the reports.
  const nameServers = source.listed ? undefined : nameServersIn(attachments);
  return { ...networkingOf(devices, [...attached, ...unrecorded], labels), ...(nameServers && { nameServers }) };
}
