/** Sends the requests of a transcript to the simulator, and lists where its answers differ from the engine's. */
import type { EngineVersion, FleetDescription, Simulator, SimulatorOptions } from "../../../src/simulator/index.js";
import { BASIC, exchange, simulate, type Wire } from "../wire.js";
import { factsOf } from "./facts.js";
import { Ids, UUID } from "./ids.js";
import {
  type Exchange,
  homesOf,
  type Identity,
  isLater,
  readTranscript,
  siblingIds,
  snapshotIds,
  type Transcript,
} from "./transcript.js";

type Headers = Record<string, string>;

/** What a transcript leaves unsaid. Exchanges go by their position in it, notes included. */
export interface Scene {
  readonly transcript: string;
  readonly engine: EngineVersion;
  readonly fleet: FleetDescription;
  readonly options?: SimulatorOptions;
  /** The first and the last exchange, where a transcript needs more than one fleet. */
  readonly range?: readonly [number, number];
  /** The order of the exchanges, where it is not the recorded one. Those of one round are sent at once. */
  readonly rounds?: readonly (readonly number[])[];
  /** After these exchanges the engine was still at work when the next one came. */
  readonly unsettled?: readonly number[];
  /** Parts that depend on timing, and so are compared only where the scene says when things happened. */
  readonly alsoCompared?: RegExp;
  /** What happened before an exchange, on the machine or in calls that were not recorded. */
  readonly before?: Readonly<Record<number, (simulator: Simulator) => unknown>>;
  /** The ids of an exchange that neither the transcript nor a snapshot names. */
  readonly unnamed?: Readonly<Record<number, readonly Identity[]>>;
  /** Ids that nothing names, by their first four characters. */
  readonly prefixes?: Readonly<Record<string, Identity>>;
  /** Exchanges about what the simulator cannot do, or about objects that the fleet leaves out. */
  readonly skipped?: readonly number[];
  /** In place of the usual ones. `cookie` is the session that was started last. */
  readonly headers?: Readonly<Record<number, (cookie: string) => Headers>>;
}

export interface Difference {
  readonly exchange: number;
  readonly fact: string;
  readonly engine?: string;
  readonly simulator?: string;
}

const rootId = (body: string): string | undefined => /^(?:<\?.*?\?>)?\s*<\w+ [^>]*?\bid="([^"]+)"/.exec(body)?.[1];

class Replay {
  private cookie = "";
  private lastAgents = "";

  constructor(
    private readonly scene: Scene,
    private readonly wire: Wire,
    private readonly ids: Ids,
  ) {}

  async compare(index: number, recorded: Exchange): Promise<Difference[]> {
    const { ids } = this;
    const response = recorded.response ?? "";
    ids.name(recorded.path + (recorded.body ?? "") + response, this.scene.unnamed?.[index]);
    await ids.pairAgent(recorded.path, this.lastAgents);
    if (response.includes("</agents>")) this.lastAgents = response;
    const path = await ids.translate(recorded.path);
    const { status, text } = await this.send(index, recorded, path);
    const [recordedId, simulatedId] = [rootId(response), rootId(text)];
    if (status === 201 && recordedId && simulatedId) ids.pair(recordedId, simulatedId);
    const expected = factsOf(recorded.status, ids.recordedByName(response), this.scene.alsoCompared);
    const actual = factsOf(status, await ids.simulatedByName(text, path), this.scene.alsoCompared);
    // The simulator logs fewer events, so the same number of them reaches further back.
    const answered = [...actual.keys()].filter((fact) => !fact.startsWith("event["));
    return [...new Set([...expected.keys(), ...answered])]
      .filter((fact) => expected.get(fact) !== actual.get(fact))
      .map((fact) => ({ exchange: index, fact, engine: expected.get(fact), simulator: actual.get(fact) }));
  }

  private async send(index: number, { method, body }: Exchange, path: string): ReturnType<typeof exchange> {
    const { url } = this.wire.simulator;
    const usual = { ...BASIC, ...(method === "POST" || method === "PUT" ? { "content-type": "application/xml" } : {}) };
    const answer = await exchange(/^(\/ovirt-engine)?\/api/.test(path) ? new URL(url).origin + path : url + path, {
      method,
      headers: this.scene.headers?.[index]?.(this.cookie) ?? usual,
      body: body ? await this.ids.translate(body, path) : undefined,
    });
    this.cookie = answer.headers.get("set-cookie")?.split(";")[0] ?? this.cookie;
    return answer;
  }
}

function identitiesOf(
  { transcript: name, engine, prefixes = {} }: Scene,
  transcript: Transcript,
): Record<string, Identity> {
  const ids = { ...(isLater(name) ? siblingIds(name) : snapshotIds(engine)), ...transcript.ids };
  for (const id of new Set(JSON.stringify(transcript).match(UUID))) {
    const identity = prefixes[id.slice(0, 4)];
    if (identity) ids[id] = identity;
  }
  // An attachment whose network had no name yet goes by that network's id.
  for (const [id, [kind, network]] of Object.entries(ids)) if (ids[network]) ids[id] = [kind, ids[network][1]];
  return ids;
}

export async function replay(scene: Scene): Promise<{ replayed: number; differences: Difference[] }> {
  const transcript = readTranscript(scene.transcript);
  const { exchanges } = transcript;
  const wire = await simulate(scene.engine, scene.fleet, scene.options);
  const run = new Replay(scene, wire, new Ids(wire, identitiesOf(scene, transcript), homesOf(exchanges)));
  const [from, to] = scene.range ?? [0, exchanges.length];
  const rounds = scene.rounds ?? [...exchanges.keys()].slice(from, to + 1).map((index) => [index]);
  const results: Difference[][] = [];
  for (const round of rounds) {
    for (const index of round) await scene.before?.[index]?.(wire.simulator);
    const comparisons = round.flatMap((index) => {
      const recorded = exchanges[index];
      return "note" in recorded || scene.skipped?.includes(index) ? [] : run.compare(index, recorded);
    });
    results.push(...(await Promise.all(comparisons)));
    if (!round.some((index) => scene.unsettled?.includes(index))) await wire.simulator.settle();
  }
  return { replayed: results.length, differences: results.flat() };
}
