/** Every data center with its networks, labels, vNIC profiles and QoS entries. */
import { canonicalAddress } from "../../model/address.js";
import type { Named } from "../../model/current.js";
import type {
  CurrentDefinitions,
  DataCenter,
  LogicalNetwork,
  Qos,
  VnicProfile,
} from "../../model/definitions/current.js";
import { groupBy } from "../../model/group-by.js";
import { capabilitiesOf, type EngineFacts } from "../capabilities.js";
import type { Api } from "../dialect.js";
import { list, mapBounded, namedOf, pathOf } from "../read/lists.js";
import { levelOf, version, versionOf } from "../version.js";
import type { Element } from "../xml/parse.js";
import { all, first, flag, numeric, settingsAt, text, word, words } from "../xml/select.js";
import { definitionCapabilitiesOf } from "./capabilities.js";

/** The name behind a link, or its id if the engine does not list that. */
function linked(element: Element, link: string, known: readonly Named[]): string | null {
  const id = word(element, `${link}/id`);
  return id === undefined ? null : (known.find((one) => one.id === id)?.name ?? id);
}

const profileOf = (profile: Element, qos: readonly Qos[], filters: readonly Named[]): VnicProfile => ({
  ...namedOf(profile),
  description: text(profile, "description") ?? "",
  portMirroring: flag(profile, "port_mirroring") ?? false,
  passThrough: word(profile, "pass_through/mode")?.toLowerCase() === "enabled",
  // Only a device that is passed through can keep a VM from migrating.
  migratable: flag(profile, "migratable") ?? true,
  filter: linked(profile, "network_filter", filters),
  qos: linked(profile, "qos", qos),
  properties: settingsAt(profile, "custom_properties/custom_property"),
});

const fieldsOf = (network: Element, qos: readonly Qos[]): Omit<LogicalNetwork, "label" | "vnicProfiles"> => ({
  ...namedOf(network),
  description: text(network, "description") ?? "",
  comment: text(network, "comment") ?? "",
  vlan: numeric(network, "vlan/id") ?? null,
  mtu: numeric(network, "mtu") ?? 0,
  vm: words(network, "usages/usage").some((usage) => usage.toLowerCase() === "vm"),
  stp: flag(network, "stp") ?? false,
  portIsolation: flag(network, "port_isolation") ?? false,
  dns: words(network, "dns_resolver_configuration/name_servers/name_server").map(canonicalAddress),
  qos: linked(network, "qos", qos),
  external: first(network, "external_provider") !== undefined,
  physicalNetworkId: word(network, "external_provider_physical_network/id"),
});

async function readLabel({ session, dialect }: Api, network: Element): Promise<string | null> {
  const { segment, list: root, item } = dialect.labels;
  const labels =
    first(network, root) ?? (await session.find(`${pathOf("networks", namedOf(network))}/${segment}`, root));
  return word(labels, `${item}/id`) ?? null;
}

async function readQos({ session }: Api, dataCenter: Named): Promise<Qos[]> {
  const entries = all(await session.find(`${pathOf("datacenters", dataCenter)}/qoss`, "qoss"), "qos");
  return entries.flatMap((entry): Qos[] => {
    const type = word(entry, "type")?.toLowerCase();
    return type === "hostnetwork" || type === "network"
      ? [{ ...namedOf(entry), kind: type === "network" ? "vm" : "host" }]
      : [];
  });
}

/** The Storage Console numbers its releases below its engine, which is at least as new as its newest data center. */
function factsOf({ session, entryPoint, dialect }: Api, newest: number): EngineFacts {
  const [apiVersion, productVersion] = [session.api.version, entryPoint.version];
  const generation = apiVersion === 4 ? productVersion : Math.min(Math.max(productVersion, newest), version(3, 6));
  return { apiVersion, generation, productVersion, networkCalls: dialect.networkCalls };
}

const levelAt = (release: number): string =>
  `${Math.floor(release / version(1, 0))}.${Math.floor((release % version(1, 0)) / version(0, 1))}`;

export async function readDefinitions(api: Api): Promise<CurrentDefinitions> {
  const { session, dialect } = api;
  const [listed, networks, profiles, filterList] = await Promise.all([
    session.read(dialect.listPath("datacenters"), "data_centers").then((root) => all(root, "data_center")),
    Promise.resolve(dialect.readLabelledNetworks?.(api)).then((root) =>
      root === undefined ? list(api, "networks") : all(root, "network"),
    ),
    session.find(dialect.listPath("vnicprofiles"), "vnic_profiles"),
    session.api.version === 4 ? session.find("/networkfilters", "network_filters") : undefined,
  ]);
  const [newest] = listed.map((one) => first(one, "version")).sort((a, b) => versionOf(b) - versionOf(a));
  const facts = factsOf(api, versionOf(newest));
  const capabilities = definitionCapabilitiesOf(facts);
  const filters = all(filterList, "network_filter").map(namedOf);
  const profilesByNetwork = groupBy(all(profiles, "vnic_profile"), (profile) => word(profile, "network/id"));

  const dataCenters = await mapBounded(api, listed, async (element): Promise<DataCenter> => {
    const dataCenter = namedOf(element);
    const qos = capabilities.networkQos ? await readQos(api, dataCenter) : [];
    const own = networks.filter((network) => word(network, "data_center/id") === dataCenter.id);
    const complete = await mapBounded(api, own, async (network) => ({
      ...fieldsOf(network, qos),
      label: capabilities.labels ? await readLabel(api, network) : null,
      vnicProfiles: (profilesByNetwork.get(word(network, "id")) ?? []).map((one) => profileOf(one, qos, filters)),
    }));
    // Engines before 3.4 have a storage type in place of the flag.
    const local = flag(element, "local") ?? word(element, "storage_type")?.toLowerCase() === "localfs";
    return { ...dataCenter, level: levelOf(first(element, "version")), local, networks: complete, qos };
  });
  return {
    dataCenters,
    filters,
    capabilities,
    // Every engine has the level of its own release, and some have higher ones.
    newestLevel: levelAt(Math.max(versionOf(newest), api.entryPoint.version)),
    clusterCapabilities: (level) => {
      const [major = 0, minor = 0] = level.split(".").map(Number);
      return capabilitiesOf(facts, version(major, minor));
    },
  };
}
