import type { EngineEvent, Host, Job } from "./model.js";

/** A long-running simulator forgets its oldest entries, as an engine does. */
const KEPT_ENTRIES = 100_000;

export const DAY_MS = 86_400_000;
const KEPT_DAYS = 30;

export function append<T>(entries: T[], entry: T): T {
  entries.push(entry);
  if (entries.length > KEPT_ENTRIES) entries.splice(0, KEPT_ENTRIES / 2);
  return entry;
}

export interface Entry extends EngineEvent {
  /** A user's command caused the event. */
  readonly byUser?: true;
  /** Of an event that a client added. */
  readonly external?: { readonly origin: string; readonly customId: number };
}

/** The engine's events and jobs, oldest first. */
export class Journal {
  readonly events: Entry[] = [];
  readonly jobs: Job[] = [];
  /** Of the last write to a definition, for the events that it causes. */
  correlationId: string | undefined;
  private lastEvent = 0;

  constructor(private readonly now: () => Date) {
    this.start();
  }

  /** An event of a command, which carries the correlation id of its request. */
  command(host: Host, code: number, description: string, severity: EngineEvent["severity"] = "normal"): void {
    this.add({
      code,
      severity,
      description,
      host: { id: host.id, name: host.name },
      correlationId: host.correlationId,
      byUser: true,
    });
  }

  /** An event of the engine's monitoring, which carries none. */
  monitoring(host: Host, code: number, description: string, severity: EngineEvent["severity"] = "normal"): void {
    this.add({ code, severity, description, host: { id: host.id, name: host.name } });
  }

  /** An event of a command that concerns no host. */
  engine(code: number, description: string, correlationId = this.correlationId): void {
    this.add({ code, severity: "normal", description, correlationId, byUser: true });
  }

  /** The nightly cleanup, and the alert that keeps an idle engine's log from running empty. */
  endDay(): void {
    this.add({ code: 9022, severity: "alert", description: "There is no full backup available." });
    const oldest = this.now().getTime() - KEPT_DAYS * DAY_MS;
    const firstKept = this.events.findIndex(({ time }) => time.getTime() >= oldest);
    this.events.splice(0, firstKept);
  }

  job(id: string, description: string, correlationId: string | undefined): Job {
    return append(this.jobs, { id, description, correlationId, time: this.now() });
  }

  /** Goes on from another engine's log, of which only these events are known. */
  resume(known: readonly (Pick<Entry, "code" | "host"> & { readonly id: number })[], lastId: number): void {
    this.events.length = 0;
    for (const { id, ...event } of known.toSorted((a, b) => a.id - b.id)) {
      this.lastEvent = id - 1;
      this.add({ ...event, severity: "normal", description: "An event of the snapshot." });
    }
    this.lastEvent = Math.max(this.lastEvent, lastId);
    this.start();
  }

  private start(): void {
    this.add({ code: 1, severity: "normal", description: "Starting oVirt Engine." });
  }

  add(event: Omit<Entry, "id" | "time">): Entry {
    this.lastEvent += 1;
    return append(this.events, { ...event, id: String(this.lastEvent), time: this.now() });
  }
}
