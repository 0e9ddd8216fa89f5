/** Steps that a scenario writes out, where the walk would choose them. */
import assert from "node:assert/strict";
import { planFleet } from "../../../src/index.js";
import {
  type Attachment,
  type Bond,
  type Cluster,
  type Fleet,
  type Host,
  type Network,
  networksOf,
  newAttachment,
  newNetwork,
} from "./fleet.js";
import { configOf, judge, stepTo, type Verdict } from "./judge.js";
import type { Reading } from "./read-fleet.js";
import type { Sandbox } from "./sandbox.js";

/** A copy of the fleet to edit, and the parts of it that scenarios use. */
interface Parts {
  readonly fleet: Fleet;
  /** The first host, its spare NICs, and the same for the second. */
  readonly host: Host;
  readonly nics: readonly string[];
  readonly other: Host;
  readonly otherNics: readonly string[];
  readonly cluster: Cluster;
  readonly networks: Record<string, Network>;
  network(name: string): Network;
  attachment(name: string): Attachment;
}

type Change = (parts: Parts) => void;

const DRAINING = { drain: "always", checks: { link: false, lacp: false } };

function found<T>(items: Readonly<Record<string, T>>, name: string): T {
  const item = items[name];
  assert(item, `The sandbox has no ${name}.`);
  return item;
}

export class Script {
  #reading?: Reading;

  constructor(readonly sandbox: Sandbox) {}

  converge(change: Change): Promise<void> {
    return this.#take(change, "converged");
  }

  /** As `converge`, with every host that changes taken through maintenance. */
  drain(change: Change): Promise<void> {
    return this.#take(change, "converged", true);
  }

  refuse(change: Change): Promise<void> {
    return this.#take(change, "refused");
  }

  /** Defines a network, and attaches it to the first spare NIC of the first host. */
  attach(name: string, keys: Partial<Network>, attachment?: Partial<Attachment>): Promise<void> {
    return this.converge(({ networks, cluster, host, nics }) => {
      networks[name] = newNetwork(keys);
      cluster.networks[name] = { required: false };
      host.networks[name] = newAttachment(nics[0] ?? "", attachment);
    });
  }

  /** Gives the first host's bond this mode, and these options alone. */
  setBond(mode: number, options: Bond["options"]): Promise<void> {
    return this.converge(({ host, nics }) => {
      host.bonds.bond0 = { slaves: nics.slice(0, 2), mode, options };
    });
  }

  #partsOf(fleet: Fleet): Parts {
    const { sandbox } = this;
    const [first = "", second = ""] = sandbox.hosts.map(({ name }) => name);
    const host = found(fleet.hosts, first);
    const networks = networksOf(fleet, sandbox.name);
    return {
      fleet,
      host,
      nics: sandbox.freeNicsOf(first),
      other: found(fleet.hosts, second),
      otherNics: sandbox.freeNicsOf(second),
      cluster: found(fleet.clusters, sandbox.name),
      networks,
      network: (name) => found(networks, name),
      attachment: (name) => found(host.networks, name),
    };
  }

  async #expectDrains(file: object): Promise<void> {
    const { hosts, summary } = await planFleet(configOf(file), this.sandbox.site.engine);
    const isDrained = hosts.every(({ steps }) => steps.some(({ operation }) => operation.kind === "deactivate"));
    assert(hosts.length > 0 && isDrained, "The plan does not drain each host.");
    assert(!summary.hazards.includes("maintenance"), "The drain counts as a hazard.");
  }

  async #take(change: Change, wanted: Verdict["kind"], drains = false): Promise<void> {
    this.sandbox.site.applyOptions.signal?.throwIfAborted();
    const before = this.#reading ?? (await this.sandbox.read());
    const edited = structuredClone(before.fleet);
    change(this.#partsOf(edited));
    const plain = stepTo(before.fleet, edited);
    const step = drains ? { ...plain, file: { ...plain.file, rollout: DRAINING } } : plain;
    if (drains) await this.#expectDrains(step.file);
    const verdict = await judge(this.sandbox, before, step);
    const detail =
      "detail" in verdict ? verdict.detail : `It should have ${wanted === "refused" ? "been " : ""}${wanted}.`;
    assert(verdict.kind === wanted, `${verdict.kind}: ${detail}\nFile: ${JSON.stringify(step.file).slice(0, 1000)}`);
    this.#reading = verdict.kind === "converged" ? verdict.reading : before;
  }
}
