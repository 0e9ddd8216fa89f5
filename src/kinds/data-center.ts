import { has } from "../model/boundaries.js";
import type { DefinedFleet } from "../model/definitions/current.js";
import { someOf } from "../model/some-of.js";
import { domainsOf } from "../model/storage-domain.js";
import { need } from "../model/unread.js";
import { comment, description, flag, level, oneOf } from "./codecs.js";
import { type Codec, field } from "./field.js";
import type { Check, Kind, Transition } from "./kind.js";

/** Engines before 3.4 have a storage type in place of the flag. */
const local: Codec<boolean> = {
  ...flag,
  read: (element, path) => element.flag(path) ?? element.word("storage_type")?.toLowerCase() === "localfs",
};

/** Engines 3.x keep the type of a data center with any domain, and later ones only with a local one. */
function domainChecks({ name, fields, before }: Transition, fleet: DefinedFleet): Check[] {
  if (!before || fields.local === undefined) return [];
  const isFree = has(fleet.definitions.release, "apiV4");
  const holding = domainsOf(need(fleet, "storageDomains"), before.id)
    .filter(({ storageType }) => !isFree || (storageType === "localfs" && !fields.local))
    .map((domain) => domain.name);
  const message = `Data center ${name} cannot change its type of storage while it has ${someOf(holding)}.`;
  return [["local-storage", holding.length > 0, message, "Declare another data center for that.", "local"]];
}

function localChecks({ name, fields, before }: Transition, fleet: DefinedFleet): Check[] {
  if (!before || !fields.local) return [];
  const clusters = fleet.clusters.filter(({ dataCenterId }) => dataCenterId === before.id);
  const hosts = fleet.hosts.filter(({ clusterId }) => clusters.some(({ id }) => id === clusterId));
  const crowd = [clusters, hosts].find(({ length }) => length > 1)?.map((one) => one.name);
  return [
    [
      "local-storage",
      crowd && has(fleet.definitions.release, "apiV4"),
      `With local storage, data center ${name} could have only one cluster and one host, and it has ${someOf(crowd ?? [])}.`,
      "Take the others out in an apply of its own.",
      "local",
    ],
    [
      "local-storage",
      clusters.some((cluster) => cluster.name === "Default"),
      `Data center ${name} has the cluster Default, which hosts register into, and so cannot have local storage.`,
      "Declare another data center for that.",
      "local",
    ],
  ];
}

export const dataCenter: Kind = {
  name: "dataCenter",
  noun: "data center",
  section: "dataCenters",
  rest: {
    collection: "datacenters",
    list: "data_centers",
    item: "data_center",
    order: ["description", "comment", "local"],
  },
  fields: {
    description: { ...description, doc: `${description.doc} The engine takes only ASCII here.` },
    comment,
    level: field(
      level,
      "version",
      "The compatibility level. By default it is the lowest level of its declared clusters.",
      { createOnly: "level", isUpgraded: true },
    ),
    local: field(local, "local", "Whether its storage is a host's own. It then takes one cluster with one host.", {
      default: false,
    }),
    quota: field(
      oneOf(["disabled", "audit", "enabled"]),
      "quota_mode",
      "Whether the engine ignores the quotas of users, logs a breach or refuses it.",
      { default: "disabled", since: "quotaMode" },
    ),
  },
  check: (transition, fleet) => [
    [
      "invalid-value",
      /\P{ASCII}/u.test(String(transition.fields.description ?? "")),
      `The engine takes only ASCII in the description of data center ${transition.name}.`,
      "Write the rest as its comment.",
      "description",
    ],
    ...localChecks(transition, fleet),
    ...domainChecks(transition, fleet),
  ],
};
