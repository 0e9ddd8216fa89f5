/** What a scenario works with: one host, the parts of it that may be used, and hostform. */
import assert from "node:assert/strict";
import {
  type ApplyOptions,
  type ApplyResult,
  applyPlan,
  type Config,
  type Engine,
  type Plan,
  parseConfig,
  planFleet,
} from "../../src/index.js";
import { type Api, text } from "./api.js";
import { type Device, differences, type HostState, readHost } from "./host-state.js";
import { type Network, type NetworkSupply, type Networks, PREFIX } from "./networks.js";

/** Ends a scenario that this engine or host cannot run. */
export class Skip extends Error {}

export interface Site {
  readonly api: Api;
  readonly engine: Engine;
  /** A tag that the engine does not have yet. */
  readonly tag: string;
  /** Every tag that an apply has set out to create. */
  readonly createdTags: Set<string>;
  readonly applyOptions: ApplyOptions;
}

export interface SpareHost {
  readonly id: string;
  readonly name: string;
  readonly found: HostState;
  readonly freeNics: readonly string[];
}

/** A host's keys, as in a configuration file. */
export type Declared = Record<string, unknown>;

export class Bench {
  /** A bond name that the host does not use. */
  readonly bond: string;
  readonly #reserved: string[] = [];

  constructor(
    readonly site: Site,
    readonly host: SpareHost,
    private readonly networks: Networks,
    private readonly supply: NetworkSupply,
  ) {
    let number = 0;
    while (`bond${number}` in host.found.devices) number++;
    this.bond = `bond${number}`;
  }

  nics(count: number): string[] {
    if (this.host.freeNics.length < count) throw new Skip(`needs ${count} free NIC${count > 1 ? "s" : ""}`);
    return this.host.freeNics.slice(0, count);
  }

  network(kind: keyof Networks): Network {
    const network = this.networks[kind];
    if (!network) throw new Skip(`needs an unused ${kind} network`);
    return network;
  }

  /** The name and tag of a network for a scenario to define, and the names of where it belongs. */
  async newNetwork(): Promise<{ name: string; vlan: number; cluster: string; dataCenter: string }> {
    if (!this.networks.untagged?.name.startsWith(PREFIX)) throw new Skip("needs the right to create networks");
    const { api } = this.site;
    const cluster = await api.send("GET", `/clusters/${this.host.found.cluster}`);
    const dataCenter = await api.send("GET", `/datacenters/${text(cluster, "data_center/id")}`);
    const reserved = await this.supply.reserve(this.host.found.cluster);
    this.#reserved.push(reserved.name);
    return { ...reserved, cluster: text(cluster, "name"), dataCenter: text(dataCenter, "name") };
  }

  /** Whatever else the host has is kept. A spare NIC may have no cable, so the wire is not checked unless `file` asks. */
  config(declared: Declared, file: Declared = {}): Config {
    const hosts = { [this.host.name]: { unlisted: "keep", ...declared } };
    return parseConfig(
      JSON.stringify({ version: 1, rollout: { checks: { link: false, lacp: false } }, ...file, hosts }),
    );
  }

  plan(declared: Declared, file?: Declared): Promise<Plan> {
    return planFleet(this.config(declared, file), this.site.engine);
  }

  read(): Promise<HostState> {
    return readHost(this.site.api, this.host.id);
  }

  get #networkNames(): string[] {
    return [...Object.values(this.networks).flatMap((network) => network?.name ?? []), ...this.#reserved];
  }

  /** The code under test does not get to decide what may be touched. */
  #checkBounds({ hosts, definitions = [], summary }: Plan): void {
    const ours = [`bonds.${this.bond}`, ...this.#networkNames.map((name) => `networks.${name}`), "comment", "tags"];
    const outside = hosts.flatMap(({ name, changes, steps }) => [
      ...(name === this.host.name ? [] : [name]),
      ...changes.flatMap(({ field }) => (ours.some((own) => `${field}.`.startsWith(`${own}.`)) ? [] : field)),
      ...steps.flatMap(({ operation: { kind } }) => (/activate|install|move-host/.test(kind) ? kind : [])),
    ]);
    for (const { operation, reason, reconfigures = [] } of definitions.flatMap(({ steps }) => steps)) {
      if (!("network" in operation && this.#reserved.includes(operation.network))) outside.push(`"${reason}"`);
      outside.push(...reconfigures.filter((name) => name !== this.host.name));
    }
    if (summary.hazards.includes("management-network")) outside.push("the management network");
    assert(outside.length === 0, `The plan was not applied, because it reaches ${outside.join(", ")}.`);
  }

  /** Gives the result, good or bad. */
  async attempt(declared: Declared, file?: Declared, options = this.site.applyOptions): Promise<ApplyResult> {
    const plan = await this.plan(declared, file);
    this.#checkBounds(plan);
    for (const { operation } of plan.hosts.flatMap(({ steps }) => steps)) {
      if (operation.kind === "create-tag") this.site.createdTags.add(operation.tag);
    }
    return applyPlan(plan, this.site.engine, { ...options, allow: plan.summary.hazards });
  }

  async #apply(declared: Declared, options: ApplyOptions, file?: Declared): Promise<void> {
    const { ok, hosts, definitions = [] } = await this.attempt(declared, file, options);
    assert(ok, `The apply failed: ${[...definitions, ...hosts].flatMap(({ reason }) => reason ?? []).join(" ")}`);
  }

  /** The host without what scenarios may change. */
  #theRest(state: HostState): HostState {
    const isOurs = (name: string): boolean => [this.bond, ...this.host.freeNics].includes(name.replace(/\.\d+$/, ""));
    const devices = Object.fromEntries(Object.entries(state.devices).filter(([name]) => !isOurs(name)));
    return { ...state, comment: "", tags: state.tags.filter((tag) => tag !== this.site.tag), devices };
  }

  /** Applies, and gives the host as the API then shows it. Nothing else may have changed, and nothing be left to do. */
  async converge(declared: Declared, file?: Declared): Promise<HostState> {
    this.site.applyOptions.signal?.throwIfAborted();
    await this.#apply(declared, this.site.applyOptions, file);
    const state = await this.read();
    const strays = differences(this.#theRest(this.host.found), this.#theRest(state));
    assert(strays.length === 0, `More changed than was declared: ${strays.join("; ")}.`);
    const { hosts, definitions = [] } = await this.plan(declared, file);
    const undone = [...definitions, ...hosts].flatMap(({ steps }) => steps.map(({ reason }) => reason));
    assert(undone.length === 0, `A second plan is not empty: ${undone.join("; ")}.`);
    return state;
  }

  /** Gives a sentence for each thing that is still not as it was found. An interruption does not stop it. */
  async putBack(): Promise<string[]> {
    const { found } = this.host;
    if (differences(found, await this.read()).length === 0) return [];
    const declared = {
      comment: found.comment,
      tags: found.tags,
      bonds: { [this.bond]: "absent" },
      networks: Object.fromEntries(this.#networkNames.map((name) => [name, "absent"])),
    };
    const failure = await this.#apply(declared, { ...this.site.applyOptions, signal: undefined }).then(
      () => [],
      ({ message }) => [message],
    );
    const left = differences(found, await this.read());
    return left.length > 0 ? [...left, ...failure] : [];
  }
}

/** Fails unless the device has these values. An option that is undefined must be unreported or switched off. */
export function expectDevice(
  { devices }: HostState,
  name: string,
  { options = {}, ...fields }: Partial<Omit<Device, "options">> & { options?: Record<string, string | undefined> },
): void {
  const device = devices[name];
  assert(device, `The engine lists no ${name}.`);
  const expectSame = (what: string, actual: unknown, wanted: unknown): void => {
    const [is, not] = [actual, wanted].map((value) => JSON.stringify(value) ?? "unset");
    assert(is === not, `The ${what} of ${name} is ${is}, not ${not}.`);
  };
  for (const [field, value] of Object.entries(fields)) expectSame(field, device[field as keyof Device], value);
  for (const [option, value] of Object.entries(options)) {
    expectSame(option, device.options[option]?.replace(/^0$/, "") || undefined, value);
  }
}
