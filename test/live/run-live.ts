/** One run: find the hosts, take each through the scenarios, and put everything back. */
import { randomInt } from "node:crypto";
import { type ApplyOptions, connect } from "../../src/index.js";
import { Api, text } from "./api.js";
import { Bench, type Site, type SpareHost } from "./bench.js";
import { freeNics, readHost } from "./host-state.js";
import { NetworkSupply } from "./networks.js";
import { SCENARIOS, type Scenario } from "./scenarios.js";
import type { Settings } from "./settings.js";
import { attempt, messageOf, putBackRow, type Row } from "./table.js";
import { runSandboxes } from "./walk/run-sandboxes.js";
import { SANDBOX_SCENARIOS, type SandboxScenario } from "./walk/scenarios.js";

export interface RunOptions extends Pick<ApplyOptions, "signal" | "pollMs" | "settleMs"> {
  readonly scenarios?: readonly Scenario[];
  readonly sandboxScenarios?: readonly SandboxScenario[];
  readonly say?: (line: string) => void;
}

async function findHosts(api: Api, names: readonly string[]): Promise<SpareHost[]> {
  const listed = await api.search("hosts", "host");
  const ids = names.map((name) => {
    const [host, ...namesakes] = listed.filter((one) => text(one, "name") === name);
    if (!host || namesakes.length > 0)
      throw new Error(`The engine has ${host ? "several hosts" : "no host"} named ${name}.`);
    const status = text(host, "status/state") || text(host, "status");
    if (status !== "up") throw new Error(`${name} must be up, and is ${status}.`);
    return { name, id: text(host, "id") };
  });
  const hosts: SpareHost[] = [];
  for (const { name, id } of ids) {
    const found = await readHost(api, id);
    // The first apply would finish that work, which could not be put back.
    const marker = found.tags.find((tag) => tag.startsWith("hostform-"));
    if (marker) throw new Error(`${name} has the tag ${marker}. Finish the apply that left it first.`);
    hosts.push({ id, name, found, freeNics: await freeNics(api, id, found) });
  }
  return hosts;
}

const leftBy = (putBack: Promise<string[]>): Promise<string[]> =>
  putBack.catch((error) => [`it could not be checked: ${messageOf(error)}`]);

async function runOn(bench: Bench, scenarios: readonly Scenario[], { signal, say }: RunOptions): Promise<Row[]> {
  const host = bench.host.name;
  const rows: Row[] = [];
  let left: string[] = [];
  for (const scenario of scenarios) {
    const obstacle = signal?.aborted ? "interrupted" : left.length > 0 && "the host could not be put back";
    if (obstacle) {
      rows.push({ host, scenario: scenario.name, result: "skipped", reason: obstacle });
      continue;
    }
    say?.(`${host}: ${scenario.name}`);
    rows.push({
      host,
      scenario: scenario.name,
      ...(await attempt(async () => void (await scenario.run(bench)), signal)),
    });
    left = await leftBy(bench.putBack());
    // What made a scenario fail may make one attempt at this fail too.
    if (left.length > 0) left = await leftBy(bench.putBack());
  }
  return [...rows, putBackRow(host, left)];
}

/** A tag that a host bears stays, because removing it would take it off that host. */
async function removeTags({ api, createdTags }: Site): Promise<string[]> {
  const left: string[] = [];
  for (const tag of await api.list("/tags", "tag")) {
    const name = text(tag, "name");
    if (!createdTags.has(name)) continue;
    if ((await api.search("hosts", "host", `tag=${name}`)).length > 0) left.push(`the tag ${name} is still on a host`);
    else await api.send("DELETE", `/tags/${text(tag, "id")}`);
  }
  return left;
}

async function runAll(
  site: Site,
  hosts: readonly SpareHost[],
  { only = "", walk }: Settings,
  options: RunOptions,
): Promise<Row[]> {
  const { say = () => {}, sandboxScenarios = SANDBOX_SCENARIOS } = options;
  const scenarios = (options.scenarios ?? SCENARIOS).filter(({ name }) => name.includes(only));
  const supply = new NetworkSupply(site.api, say);
  const rows: Row[] = [];
  for (const host of scenarios.length > 0 ? hosts : []) {
    try {
      const networks = options.signal?.aborted ? {} : await supply.forCluster(host.found.cluster);
      rows.push(...(await runOn(new Bench(site, host, networks, supply), scenarios, options)));
    } catch (error) {
      rows.push({ host: host.name, scenario: "networks are found", result: "failed", reason: messageOf(error) });
    }
  }
  if (walk) rows.push(...(await runSandboxes(site, hosts, { ...walk, scenarios: sandboxScenarios, only, say })));
  return [...rows, putBackRow("(engine)", [...(await supply.putBack()), ...(await leftBy(removeTags(site)))])];
}

/** Rejects only when it cannot start, and then it has changed nothing. */
export async function runLive(settings: Settings, options: RunOptions = {}): Promise<Row[]> {
  const { login, hosts } = settings;
  // No proxy, because the tests' own reader knows none.
  const engine = await connect({ ...login, env: {} });
  const { url, apiVersion, version } = engine.info;
  const api = new Api(url, apiVersion, login);
  try {
    options.say?.(`Engine ${version}, API v${apiVersion}.`);
    const { signal, pollMs, settleMs } = options;
    const tag = `hflive_${randomInt(1e5, 1e6)}`;
    // An apply that fails half-way may create a marker that its plan has no step for.
    const existing = (await api.list("/tags", "tag")).map((one) => text(one, "name"));
    const createdTags = new Set(["hostform-unsaved", "hostform-activate"].filter((name) => !existing.includes(name)));
    const site = { api, engine, tag, createdTags, applyOptions: { signal, pollMs, settleMs } };
    return await runAll(site, await findHosts(api, hosts), settings, options);
  } finally {
    await Promise.allSettled([api.close(), engine.close()]);
  }
}
