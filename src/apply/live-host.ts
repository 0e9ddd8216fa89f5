import type { CallContext } from "../engine/engine.js";
import type { Aspect, Cluster, CurrentHost } from "../model/current.js";
import { type Layout, sameLayout } from "../model/layout.js";
import type { RefreshObstacle } from "../plan/index.js";
import { problem } from "./failure.js";
import { type Run, warn } from "./run.js";

/** One host as last read, kept current while a run works on it. */
export class LiveHost {
  readonly run: Run;
  readonly name: string;
  /** The cluster that the host ends in. */
  readonly destination: Cluster;
  /** All that its plan rests on, or may lose. */
  readonly aspects: readonly Aspect[];
  /** A long job may have begun, and has not been seen to end. The host shows `maintenance` all the same. */
  hasOpenJob = false;
  /** Undefined before it is added and after it is removed. */
  current: CurrentHost | undefined;
  /** Whether the engine's copy of its networks was renewed in this run, and if not, why. */
  refreshState: "fresh" | "unasked" | "denied" | RefreshObstacle["cause"] = "unasked";
  #lastProgress = "";

  constructor(run: Run, name: string, destination: Cluster, aspects: readonly Aspect[], current?: CurrentHost) {
    this.run = run;
    this.name = name;
    this.destination = destination;
    this.aspects = aspects;
    this.current = current;
  }

  get cluster(): Cluster {
    return this.run.fleet.clusters.find(({ id }) => id === this.current?.clusterId) ?? this.destination;
  }

  get context(): CallContext {
    return { hostName: this.name, host: this.current, cluster: this.cluster, fleet: this.run.fleet };
  }

  get layout(): Layout | undefined {
    return this.current?.networking?.layout;
  }

  /** A network call that rests on `before` would undo what another hand has changed since. */
  checkUndisturbed(before: Layout | undefined): void {
    if (!before || !this.layout || sameLayout(before, this.layout)) return;
    throw problem("stale-plan", "Its networks changed meanwhile, and not as planned.", "Plan again.");
  }

  /** For before a call that may change the machine. */
  markStale(): void {
    if (this.refreshState === "fresh") this.refreshState = "unasked";
  }

  /** For when a call has had the engine ask the machine. */
  noteRenewal(): void {
    if (this.refreshState !== "denied") this.refreshState = "fresh";
  }

  existing(): CurrentHost {
    if (this.current) return this.current;
    throw problem("host-gone", "The host is no longer on the engine.");
  }

  /** Reads its own fields and these aspects again. A host that does not exist yet is looked for by name. */
  async reread(aspects: readonly Aspect[] = []): Promise<void> {
    const { engine } = this.run;
    const old = this.current;
    const bare = old
      ? await engine.readHost(old.id)
      : (await engine.findHosts(this.name)).find(({ clusterId }) => clusterId === this.destination.id);
    const { markers = [], networking, tags, fenceAgents, permissions } = old ?? {};
    this.current = bare && { ...bare, markers, networking, tags, fenceAgents, permissions };
    if (this.current && aspects.length > 0)
      this.current = await engine.readAspects(this.current, this.cluster, aspects);
  }

  /** Markers come with the tags, so those are always read. */
  rereadAll(): Promise<void> {
    return this.reread([...new Set<Aspect>([...this.aspects, "tags"])]);
  }

  progress(message: string): void {
    if (message !== this.#lastProgress) this.run.settings.onEvent({ type: "progress", host: this.name, message });
    this.#lastProgress = message;
  }

  warn(message: string): void {
    warn(this.run, this.name, message);
  }
}
