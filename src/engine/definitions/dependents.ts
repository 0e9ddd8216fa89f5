import type { Dependent } from "../../model/definitions/dependent.js";
import type { Api } from "../dialect.js";
import { mapBounded, namedOf, pathOf } from "../read/lists.js";
import { readFollowing } from "../v4/follow.js";
import { all, first, statusOf, word } from "../xml/select.js";

/** An engine that manages only Gluster has neither list. */
async function readKind(api: Api, kind: "VM" | "template"): Promise<Dependent[]> {
  const { session, dialect } = api;
  const item = kind.toLowerCase();
  const collection = `${item}s`;
  const path = dialect.listPath(collection);
  const embedding = session.api.version === 4 ? await readFollowing(api, path, collection, ["nics"]) : undefined;
  return mapBounded(api, all(embedding ?? (await session.find(path, collection)), item), async (element) => {
    const dependent = namedOf(element);
    const nics = first(element, "nics") ?? (await session.find(`${pathOf(collection, dependent)}/nics`, "nics"));
    return {
      kind,
      name: dependent.name,
      clusterId: word(element, "cluster/id"),
      profileIds: all(nics, "nic").flatMap((nic) => word(nic, "vnic_profile/id") ?? []),
      macs: all(nics, "nic").flatMap((nic) => word(nic, "mac/address")?.toLowerCase() ?? []),
      running: kind === "VM" && statusOf(element) !== "down",
      ...(statusOf(element) === "suspended" && { suspended: true }),
    };
  });
}

/** Engines before 3.4 have no such list. */
async function readIscsiBonds(api: Api): Promise<Dependent[]> {
  const { session, dialect } = api;
  const homes = all(await session.find(dialect.listPath("datacenters"), "data_centers"), "data_center");
  const lists = await mapBounded(api, homes, (home) =>
    session.find(`${pathOf("datacenters", namedOf(home))}/iscsibonds`, "iscsi_bonds"),
  );
  return lists
    .flatMap((bonds) => all(bonds, "iscsi_bond"))
    .map((bond) => ({
      kind: "iSCSI bond",
      name: namedOf(bond).name,
      profileIds: [],
      networkIds: all(first(bond, "networks"), "network").flatMap((network) => word(network, "id") ?? []),
      running: false,
    }));
}

export const readDependents = async (api: Api): Promise<Dependent[]> =>
  (await Promise.all([readKind(api, "VM"), readKind(api, "template"), readIscsiBonds(api)])).flat();
