/** One round of edits, from one comparison of the files with the engine. */
import { entryPath } from "../import/definition-keys.js";
import { isKey, shownSide } from "../import/keys.js";
import { describeDefinition } from "../kinds/index.js";
import type { EditableConfig } from "../model/config.js";
import type { EngineInfo } from "../model/current.js";
import { HostformError } from "../model/diagnostic.js";
import { groupBy } from "../model/group-by.js";
import type { Change } from "../model/plan.js";
import type { Remark } from "../model/remark.js";
import type { Comparison } from "../operations/compare-fleet.js";
import { clusterFinder, type DefinitionDraft, isAboutLayout } from "../plan/index.js";
import { definitionEdits, keyOfDefinition } from "./definition-edits.js";
import { definitionDifferences, type HostDifference, hostDifferences, hostSubject } from "./differences.js";
import { type Document, documentsOf, type Edit, editedTexts } from "./documents.js";
import { HostStacks } from "./host-stacks.js";
import { LiveHosts } from "./live-hosts.js";
import { type HostKey, hostEdits } from "./place-keys.js";

/** The parts of a layout depend on each other, so they are taken or left together. */
const topicOf = (subject: string, { path }: Pick<Change, "path">): string =>
  `${subject}\n${isAboutLayout({ path }) ? "layout" : path[0]}`;

const describeChange = (change: Change): string =>
  `${change.field} is ${shownSide(change, "before")}, and the files say ${shownSide(change, "after")}.`;

export class Round {
  readonly #config: EditableConfig;
  readonly #comparison: Comparison;
  readonly #documents: readonly Document[];
  readonly #definitions: readonly DefinitionDraft[];
  readonly #hosts: readonly HostDifference[];
  readonly #live: LiveHosts;
  readonly #stacks: HostStacks;
  /** By topic, why the files would not be valid with its keys. */
  readonly #refused = new Map<string, string>();

  constructor(config: EditableConfig, comparison: Comparison, engine: EngineInfo) {
    const { fleet, draft } = comparison;
    const clusterOf = clusterFinder(fleet);
    const newNames = new Map(draft.compared.map(({ current, desired }) => [current?.id, desired.name]));
    const placed = fleet.hosts.map((host) => ({
      name: newNames.get(host.id) ?? host.name,
      cluster: clusterOf(host)?.name ?? "",
    }));
    const known = new Set(placed.map(({ name }) => name));
    // A host that is yet to be added lies on its profiles all the same.
    const missing = config.desired.hosts.filter(({ name, state }) => !known.has(name) && state !== "absent");
    this.#config = config;
    this.#comparison = comparison;
    this.#documents = documentsOf(config.texts);
    this.#definitions = definitionDifferences(comparison);
    this.#hosts = hostDifferences(comparison, engine);
    this.#live = new LiveHosts(fleet);
    this.#stacks = new HostStacks(this.#documents, [
      ...placed,
      ...missing.map(({ name, cluster = "" }) => ({ name, cluster })),
    ]);
  }

  /**
   * The files with the edits of the first stage that has any. Hosts are compared as the declared definitions would leave
   * them, and under the profile of their declared cluster, so those must be true first.
   */
  edited(): EditableConfig | undefined {
    const presence = (host: HostDifference): HostKey[] =>
      this.#live.presenceKeys(host, this.#stackOf(host)).map((key) => ({ ...key, host: host.desired.name }));
    const others = (host: HostDifference): HostKey[] =>
      this.#live.keys(host, this.#stackOf(host)).map((key) => ({ ...key, host: host.desired.name }));
    return (
      this.#withDefinitions() ??
      this.#withHostKeys(this.#hosts.flatMap(presence)) ??
      this.#withHostKeys(this.#hosts.flatMap(others))
    );
  }

  /** All that a plan would still do or refuse. */
  remarks(): Remark[] {
    const { draft } = this.#comparison;
    const ofDefinitions = ("definitions" in draft ? draft.definitions : []).flatMap((definition) => {
      const subject = describeDefinition(definition);
      const own = this.#definitions.find(({ steps }) => steps === definition.steps);
      const changes = definition.action === "change" ? (own?.changes ?? []) : [];
      const reasonFor = (change: Change): string | undefined => {
        const found = keyOfDefinition(change, definition);
        return isKey(found) ? this.#refused.get(subject) : found.reason;
      };
      return remarksOn(subject, definition.action, changes, reasonFor, this.#refused.get(subject));
    });
    const ofHosts = this.#hosts.flatMap((host) => {
      if (!host.draft?.steps.length) return [];
      const subject = hostSubject(host.desired.name);
      const reasonFor = (change: Change): string | undefined => {
        const found = this.#live.keyOf(change, host, this.#stackOf(host));
        return isKey(found) ? this.#refused.get(topicOf(subject, found)) : found.reason;
      };
      return remarksOn(subject, host.draft.action, host.changes, reasonFor);
    });
    const refusals = draft.refusals.map(({ host, message }) => ({
      subject: host ? hostSubject(host) : "the files",
      message: `A plan would stop: ${message}`,
    }));
    return [...ofDefinitions, ...ofHosts, ...refusals];
  }

  #stackOf({ desired }: HostDifference): ReturnType<HostStacks["of"]> {
    return this.#stacks.of(desired.name);
  }

  #withDefinitions(): EditableConfig | undefined {
    const editsOf = (definition: DefinitionDraft): Edit[] => definitionEdits(definition, this.#documents);
    // The entry of a data center that is gone takes those of its networks with it, so it comes last.
    const ordered = this.#definitions.toSorted((a, b) => entryPath(b).length - entryPath(a).length);
    return this.#withMost(groupBy(ordered, describeDefinition), (definitions) => definitions.flatMap(editsOf));
  }

  #withHostKeys(keys: readonly HostKey[]): EditableConfig | undefined {
    const topics = groupBy(keys, (key) => topicOf(hostSubject(key.host), key));
    return this.#withMost(topics, (taken) => hostEdits(taken, this.#stacks));
  }

  /** A live value can break the rules of a file, as a bond of one slave does. Halving finds the topics that do. */
  #withMost<T>(topics: ReadonlyMap<string, T[]>, editsOf: (items: T[]) => Edit[]): EditableConfig | undefined {
    let taken: T[] = [];
    let result: EditableConfig | undefined;
    const take = (names: readonly string[]): void => {
      const items = [...taken, ...names.flatMap((name) => topics.get(name) ?? [])];
      try {
        const texts = editedTexts(this.#documents, editsOf(items));
        result = texts.size > 0 ? this.#config.withTexts(texts) : undefined;
        taken = items;
      } catch (error) {
        if (!(error instanceof HostformError)) throw error;
        const half = Math.floor(names.length / 2);
        if (half === 0) this.#refused.set(names[0] ?? "", `A file cannot say that: ${error.diagnostics[0]?.message}`);
        else for (const part of [names.slice(0, half), names.slice(half)]) take(part);
      }
    };
    if (topics.size > 0) take([...topics.keys()]);
    return result;
  }
}

function remarksOn(
  subject: string,
  action: string,
  changes: readonly Change[],
  reasonFor: (change: Change) => string | undefined,
  reason?: string,
): Remark[] {
  const remark = (...sentences: (string | undefined)[]): Remark => ({
    subject,
    message: sentences.filter(Boolean).join(" "),
  });
  if (changes.length === 0) return [remark(`A plan would still ${action} it.`, reason)];
  return changes.map((change) => ({ ...remark(describeChange(change), reasonFor(change)), field: change.field }));
}
