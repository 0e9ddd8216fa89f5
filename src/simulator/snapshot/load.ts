/** Fills a world with the fleet of a snapshot. The schema is all that it shares with the client that wrote it. */
import schema from "../../../schemas/snapshot.schema.json" with { type: "json" };
import type { World } from "../core/world.js";
import { buildFleet } from "../fleet/build.js";
import { FleetError } from "../fleet/error.js";
import { loadAccess } from "./access.js";
import { loadClusters } from "./clusters.js";
import { compareLinks, loadDefinitions } from "./definitions.js";
import { loadGuests } from "./guests.js";
import { loadHosts } from "./hosts.js";
import { indexOf, Loading, type NotReproduced } from "./loading.js";
import { loadOffers } from "./offers.js";
import { loadStorage } from "./storage.js";
import type { StoredSnapshot } from "./stored.js";

/** The last two follow from the definitions. A fact that the schema gains is named as a gap until it is here. */
const LOADED: readonly string[] = [
  "fleet",
  "definitions",
  "volumes",
  "clusterPermissions",
  "dataCenterPermissions",
  "choices",
  "levels",
  "policyProperties",
  "tags",
  "checkTags",
  "directory",
  "deployments",
  "vms",
  "placedVms",
  "dependents",
  "storageDomains",
  "jobEvents",
  "networkLabels",
  "networkNames",
];

const WITHHELD = "secret=withheld-from-the-snapshot";

/** ajv is loaded on demand, because the default fleet does not need it. */
export async function checkSnapshot(snapshot: unknown): Promise<StoredSnapshot> {
  const { Ajv } = await import("ajv");
  const options = { allowUnionTypes: true, validateSchema: false, code: { optimize: false } };
  const validate = new Ajv(options).compile<StoredSnapshot>(schema);
  if (!validate(snapshot)) {
    const { instancePath, message } = validate.errors?.[0] ?? {};
    throw new FleetError(`The snapshot does not fit its schema: ${instancePath || "the top level"} ${message}.`);
  }
  const lacking = ["fleet", "definitions"].find((fact) => !(fact in snapshot.facts));
  if (lacking) throw new FleetError(`The snapshot lacks "${lacking}". Take it with a login that may read everything.`);
  return snapshot;
}

function loadEvents({ world, facts }: Loading, { taken }: StoredSnapshot): void {
  const hostOf = indexOf(world.hosts, "host");
  const events = Object.entries(facts.jobEvents ?? {}).flatMap(([hostId, own]) =>
    own.map((event) => ({ ...event, host: { id: hostId, name: hostOf(hostId).name } })),
  );
  world.journal.resume(events, taken.event ?? 0);
}

function noteFacts(loading: Loading): void {
  const { facts } = loading;
  for (const fact of Object.keys(schema.properties.facts.properties)) {
    if (!(fact in facts)) loading.note(fact, undefined, "The snapshot lacks it, so it is as on a fresh engine.");
    else if (!LOADED.includes(fact)) loading.note(fact, undefined, "It is as on a fresh engine.");
  }
  const owners = {
    "fleet.hosts": facts.fleet.hosts,
    "definitions.dataCenters": facts.definitions.dataCenters,
    storageDomains: facts.storageDomains ?? [],
  };
  for (const [path, items] of Object.entries(owners)) {
    for (const item of items.filter((one) => JSON.stringify(one).includes(WITHHELD)))
      loading.note(path, item.name, "A value that may be a secret has the snapshot's placeholder.");
  }
}

/** A snapshot may be one of a simulator, whose new ids would then be the old ones again. */
function idsIn(value: unknown, ids: Set<string>): Set<string> {
  if (typeof value !== "object" || value === null) return ids;
  if ("id" in value && typeof value.id === "string") ids.add(value.id);
  for (const member of Object.values(value)) idsIn(member, ids);
  return ids;
}

/** Everything keeps its id. */
export function loadSnapshot(world: World, snapshot: StoredSnapshot): NotReproduced[] {
  world.takenIds = idsIn(snapshot.facts, new Set());
  buildFleet(world, { empty: true }, 0);
  const loading = new Loading(world, snapshot.facts, snapshot.engine.apiVersion);
  loadOffers(loading, snapshot);
  loadDefinitions(loading);
  loadClusters(loading);
  compareLinks(loading);
  loadAccess(loading);
  loadHosts(loading);
  loadGuests(loading);
  loadStorage(loading);
  loadEvents(loading, snapshot);
  noteFacts(loading);
  return loading.notReproduced;
}
