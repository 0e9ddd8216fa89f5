/** Every data center with its networks, labels, vNIC profiles and QoS entries, and the engine-wide kinds on request. */

import { dataCenter as dataCenterKind } from "../../kinds/data-center.js";
import { tableOf, withLinkNames } from "../../kinds/edits.js";
import { LINKABLE } from "../../kinds/index.js";
import { type Kind, offers } from "../../kinds/kind.js";
import { network as networkKind } from "../../kinds/network.js";
import { vnicProfile } from "../../kinds/vnic-profile.js";
import { newestOf, releaseOf } from "../../model/boundaries.js";
import type { Named } from "../../model/current.js";
import type {
  CurrentDefinitions,
  DataCenter,
  LogicalNetwork,
  Qos,
  VnicProfile,
} from "../../model/definitions/current.js";
import { groupBy } from "../../model/group-by.js";
import type { Api } from "../dialect.js";
import type { WantedKinds } from "../engine.js";
import { ifServed, list, mapBounded, namedOf, pathOf } from "../read/lists.js";
import { levelOf } from "../version.js";
import { readFields } from "../xml/fields.js";
import type { Element } from "../xml/parse.js";
import { all, first, word } from "../xml/select.js";
import { blankDefinitions } from "./capabilities.js";

/** The caller names the type whose fields the kind's table has. A link is still an id. */
export const definitionOf = <Live extends Named>({ session }: Api, kind: Kind, element: Element): Live =>
  ({ ...namedOf(element), ...readFields(tableOf(kind), element, session.api.version) }) as Live;

async function readAll({ session, dialect }: Api, { rest }: Kind): Promise<Element[]> {
  return all(await session.read(dialect.listPath(rest.collection), rest.list), rest.item);
}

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

const linkedIdsOf = (element: Element): string[] =>
  Object.keys(element).flatMap((child) => word(element, `${child}/id`) ?? []);

export async function readDefinitions(api: Api, kinds: WantedKinds): Promise<CurrentDefinitions> {
  const { session, dialect } = api;
  const [listed, networks, profiles, filters] = await Promise.all([
    readAll(api, dataCenterKind),
    Promise.resolve(dialect.readLabelledNetworks?.(api)).then((root) =>
      root === undefined ? list(api, "networks") : all(root, "network"),
    ),
    session.find(dialect.listPath("vnicprofiles"), "vnic_profiles"),
    session.api.version === 4 ? session.find("/networkfilters", "network_filters") : undefined,
  ]);
  const levels = listed.map((one) => levelOf(first(one, "version")));
  const { product } = api.entryPoint.release;
  const release = releaseOf(session.api.version, product, levels);
  const wanted = LINKABLE.filter(({ name }) => kinds === "served" || kinds.includes(name));
  const engineWide = await mapBounded(api, wanted, async (kind) => {
    const reading = offers(release, kind) ? readAll(api, kind) : Promise.resolve([]);
    const elements = await (kinds === "served" ? ifServed(reading) : reading);
    return elements ? [[kind.name, elements.map((element) => definitionOf(api, kind, element))] as const] : [];
  });
  const bare = await mapBounded(api, listed, async (element) => ({
    ...definitionOf<DataCenter>(api, dataCenterKind, element),
    linkedIds: linkedIdsOf(element),
    qos: offers(release, vnicProfile.fields.qos) ? await readQos(api, namedOf(element)) : [],
  }));
  const targets: CurrentDefinitions = {
    ...blankDefinitions(release, session.api.version, dialect.networkCalls),
    dataCenters: bare,
    filters: all(filters, "network_filter").map(namedOf),
    engineWide: Object.fromEntries(engineWide.flat()),
    // Every engine has the level of its own release, and some have higher ones.
    newestLevel: newestOf([...levels, product.split(".", 2).join(".")]),
    managementName: networks.some((network) => namedOf(network).name === "rhevm") ? "rhevm" : "ovirtmgmt",
  };

  const profilesByNetwork = groupBy(all(profiles, "vnic_profile"), (profile) => word(profile, "network/id"));
  const dataCenters = await mapBounded(api, bare, async (home): Promise<DataCenter> => {
    const read = <Live extends Named>(kind: Kind, element: Element): Live =>
      withLinkNames(kind, definitionOf<Live>(api, kind, element), targets, home.name);
    const own = networks.filter((network) => word(network, "data_center/id") === home.id);
    const complete = await mapBounded(api, own, async (network) => ({
      ...read<LogicalNetwork>(networkKind, network),
      external: first(network, "external_provider") !== undefined,
      physicalNetworkId: word(network, "external_provider_physical_network/id"),
      label: offers(release, networkKind.fields.label) ? await readLabel(api, network) : null,
      vnicProfiles: (profilesByNetwork.get(word(network, "id")) ?? []).map((one) =>
        read<VnicProfile>(vnicProfile, one),
      ),
    }));
    return { ...withLinkNames(dataCenterKind, home, targets), networks: complete };
  });
  return { ...targets, dataCenters };
}
