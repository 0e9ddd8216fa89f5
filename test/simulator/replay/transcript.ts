/** Reads the transcripts of running engines from HOSTFORM_ENGINE_DATA. */
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

export interface Exchange {
  readonly method: string;
  readonly path: string;
  readonly body?: string | null;
  readonly status: number;
  readonly response?: string | null;
}

/** The kind and the name behind an id. An attachment goes by the name of its network. */
export type Identity = readonly [kind: string, name: string];

export interface Transcript {
  readonly engine: string;
  readonly ids: Readonly<Record<string, Identity>>;
  readonly exchanges: readonly (Exchange | { readonly note: string })[];
}

export const DATA = process.env.HOSTFORM_ENGINE_DATA ?? "";

const live = (...path: string[]): string => join(DATA, "live", ...path);

/** Such as `v3/02`. */
export const transcriptNames = (): string[] =>
  ["v3", "v4"].flatMap((api) => readdirSync(live(api)).map((file) => `${api}/${file.slice(0, 2)}`));

/** The transcripts of release 0.2.0 go by their whole file name, as in `live-0.2.0/v3/3.6-drift`. */
export const isLater = (name: string): boolean => name.startsWith("live-");

const laterIds = new Map<string, Record<string, Identity>>();

/** The later transcripts have no snapshot. Those of one engine share its ids, so each names some for the others. */
export function siblingIds(name: string): Record<string, Identity> {
  const folder = join(DATA, dirname(name));
  const { engine } = readTranscript(name);
  const known = laterIds.get(engine);
  if (known) return known;
  const all = readdirSync(folder).map((file): Transcript => JSON.parse(readFileSync(join(folder, file), "utf8")));
  const ids = Object.assign({}, ...all.filter((each) => each.engine === engine).map((each) => each.ids));
  laterIds.set(engine, ids);
  return ids;
}

export function readTranscript(name: string): Transcript {
  if (isLater(name)) return JSON.parse(readFileSync(join(DATA, `${name}.json`), "utf8"));
  const [api, number] = name.split("/");
  const file = readdirSync(live(api)).find((each) => each.startsWith(number)) ?? number;
  return JSON.parse(readFileSync(live(api, file), "utf8"));
}

/** A transcript names only the ids that its answers show; the snapshot of the same engine names most others. */
export function snapshotIds(engine: string): Record<string, Identity> {
  const folder = live(`snapshot-${engine}`);
  const lists = ["datacenters", "clusters", "networks", "hosts", "roles", "users", "groups"].map(
    (list) => `${list}.xml`,
  );
  const xml = readdirSync(folder)
    .filter((file) => lists.includes(file))
    .map((file) => readFileSync(join(folder, file), "utf8").replace(/<actions>.*?<\/actions>/gs, ""))
    .join("");
  const named = xml.matchAll(/<(\w+) href="[^"]*" id="([^"]+)">\s*<name>([^<]*)/g);
  return Object.fromEntries([...named].map(([, kind, id, name]) => [id, [kind, name]]));
}

/** The data center of each network that an answer shows, by id. Names repeat across data centers. */
export function homesOf(exchanges: Transcript["exchanges"]): Record<string, string> {
  const xml = exchanges.map((each) => ("note" in each ? "" : each.response)).join("");
  const networks = xml.matchAll(/<network [^>]*id="([^"]+)">(?:(?!<\/network>).)*?<data_center [^>]*id="([^"]+)"/gs);
  return Object.fromEntries([...networks].map(([, id, home]) => [id, home]));
}
