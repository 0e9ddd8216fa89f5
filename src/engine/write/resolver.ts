import { named } from "../../model/compare.js";
import type { Networking } from "../../model/current.js";
import type { Call } from "../../model/operation.js";
import { describeSecret, type SecretReader, type SecretRef } from "../../model/secret.js";
import type { CallContext } from "../engine.js";
import { EngineError } from "../engine-error.js";
import type { Secrets } from "../http/secrets.js";
import { percentEncode } from "../http/url-text.js";
import { byId, type Child, type Node, node } from "../xml/build.js";

/** A call whose body is not yet text. */
export interface Draft extends Omit<Call, "body"> {
  readonly body?: Node;
}

export const action = (path: string, children: readonly Child[] = []): Draft => ({
  method: "POST",
  path,
  body: node("action", children),
});

/** What a request needs that a description does not. */
export interface Sending {
  readonly readSecret: SecretReader;
  readonly secrets: Secrets;
}

const NO_NETWORKING: Networking = {
  layout: { nics: [], bonds: [], attachments: [], labels: [] },
  devices: [],
  outOfSync: [],
  attachmentIds: [],
};

/**
 * Turns names into ids and references into secrets. This is the only difference between describing a call and
 * sending it: what a description shows as a placeholder, or lets pass, stops a request.
 */
export class Resolver {
  readonly context: CallContext;
  readonly apiVersion: 3 | 4;
  readonly #sending: Sending | undefined;

  constructor(context: CallContext, apiVersion: 3 | 4, sending?: Sending) {
    this.context = context;
    this.apiVersion = apiVersion;
    this.#sending = sending;
  }

  /** `problem` says what is wrong when the condition does not hold. */
  require(condition: unknown, problem: string): void {
    if (condition || !this.#sending) return;
    const message = this.#sending.secrets.mask(`Nothing was sent: ${problem}.`);
    throw new EngineError("refused", { code: "cannot-send", message });
  }

  id(id: string | undefined, kind: string, name: string): string {
    this.require(id, `${kind} ${name} was not found`);
    return id || `{${name}}`;
  }

  segment(id: string | undefined, kind: string, name: string): string {
    // A server would read these as a path to the parent, and delete that instead.
    this.require(id !== "." && id !== "..", `"${id}" cannot name a ${kind}`);
    return id ? percentEncode(id) : this.id(id, kind, name);
  }

  hostPath(): string {
    return `/hosts/${this.segment(this.context.host?.id, "host", this.context.hostName)}`;
  }

  devicePath(name: string): string {
    return `${this.hostPath()}/nics/${this.segment(named(this.networking().devices, name)?.id, "interface", name)}`;
  }

  networking(): Networking {
    const networking = this.context.host?.networking;
    this.require(networking, `the networks of ${this.context.hostName} are not known`);
    return networking ?? NO_NETWORKING;
  }

  /** By id, because the engine looks a name up across all data centers. */
  network(name: string): Node {
    const { cluster } = this.context;
    return byId("network", this.id(named(cluster.networks, name)?.id, `in cluster ${cluster.name}, network`, name));
  }

  cluster(name: string): Node {
    return byId("cluster", this.id(named(this.context.fleet.clusters, name)?.id, "cluster", name));
  }

  secret(ref: SecretRef | undefined): string | undefined {
    if (!ref) return undefined;
    if (!this.#sending) return `(secret: ${describeSecret(ref)})`;
    const value = this.#sending.readSecret(ref);
    this.#sending.secrets.remember(value);
    return value;
  }
}
