/** Replays the answers that were recorded from real engines. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { json, type Loopback, type Received, type Response, serve } from "./loopback.js";

/** The folder of recordings and schemas. Tests that need it are skipped while it is undefined. */
export const engineData: string | undefined = process.env.HOSTFORM_ENGINE_DATA || undefined;

export const dataPath = (...parts: string[]): string => join(engineData ?? "", ...parts);
export const readData = (...parts: string[]): string => readFileSync(dataPath(...parts), "utf8");

/** Every recorded engine, by a name such as `v3/rhev-3.0` or `live/snapshot-4.5`. */
export const recordings: readonly string[] = (engineData ? ["v3", "v4", "live"] : [])
  .filter((folder) => existsSync(dataPath(folder)))
  .flatMap((folder) => readdirSync(dataPath(folder)).map((name) => `${folder}/${name}`))
  .filter((name) => existsSync(dataPath(name, "index.json")));

export interface RecordingIndex {
  readonly api: 3 | 4;
  readonly engineVersion: string;
  readonly basePath: string;
  /** File names, by path relative to the API. */
  readonly responses: Readonly<Record<string, string>>;
}

export const indexOf = (recording: string): RecordingIndex => JSON.parse(readData(recording, "index.json"));

export interface Replay extends Loopback {
  /** The API's URL. Any user name and password log in. */
  readonly url: string;
  readonly username: string;
  readonly password: string;
}

/** Most v4 recordings lack the entry point, so one is made from what is known of the engine. */
export function v4EntryPoint(engineVersion: string, hosts: number): string {
  const [major, minor, build = "0", fourth] = engineVersion.split(".");
  const full = fourth === undefined ? "" : `<full_version>${engineVersion}-1.el7</full_version>`;
  const version = `<version><build>${build}</build>${full}<major>${major}</major><minor>${minor}</minor></version>`;
  const summary = `<summary><hosts><total>${hosts}</total></hosts></summary>`;
  return `<api><product_info><name>oVirt Engine</name>${version}</product_info>${summary}</api>`;
}

/** Serves one recorded engine, read-only. Queries are ignored, apart from paging; what was not recorded is a 404. */
export async function startReplay(recording: string): Promise<Replay> {
  const { api, engineVersion, basePath, responses } = indexOf(recording);
  const bodies = new Map(Object.entries(responses).map(([path, file]) => [path, readData(recording, file)]));
  const hosts = [...(bodies.get("hosts") ?? "").matchAll(/^ {4}<host [^>]*\bid="([^"]+)".*?^ {4}<\/host>/gms)];
  for (const [element, id] of hosts) if (!bodies.has(`hosts/${id}`)) bodies.set(`hosts/${id}`, element);
  if (!bodies.has("")) bodies.set("", v4EntryPoint(engineVersion, hosts.length));

  const respond = ({ method, path, query }: Received): Response | undefined => {
    if (api === 4 && path === "/ovirt-engine/sso/oauth/token") return json({ access_token: "replayed-token" });
    if (api === 4 && path === "/ovirt-engine/services/sso-logout") return json({});
    if (!`${path}/`.startsWith(`${basePath}/`)) return undefined;
    if (method !== "GET") return { status: 405 };
    const page = /page (\d+)/.exec(query.get("search") ?? "")?.[1] ?? "1";
    return page === "1" ? bodies.get(path.slice(basePath.length + 1)) : "<hosts/>";
  };
  const server = await serve(respond);
  return { ...server, url: server.origin + basePath, username: "admin@internal", password: "replayed-password" };
}
