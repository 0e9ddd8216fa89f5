import type { Config, EditableConfig } from "../model/config.js";
import { type Diagnostic, HostformError } from "../model/diagnostic.js";
import { groupBy, type Several } from "../model/group-by.js";
import { checkLengths } from "./checks/check-lengths.js";
import { refusePrune, warningsOf, withUnreadFiles } from "./checks/warnings.js";
import { describeLimit, MAX_CONFIG_BYTES, MAX_LINES, MAX_VALUES, MAX_WRITTEN, MEBIBYTE, type Usage } from "./limits.js";
import { mergeDocuments } from "./merge/merge-documents.js";
import { withNetworkKeysUnescaped, withNetworkRangesExpanded } from "./merge/network-ranges.js";
import { type DroppedKey, withOverlay, withoutNulls } from "./merge/overlay-files.js";
import { applyProfiles } from "./merge/profiles.js";
import { addProblem, diagnosticsOf, isFull, locationOf, type Problem, reporterFor } from "./problems.js";
import { ClusterProfileReader } from "./read/cluster-profiles.js";
import { readEngine, readFleet } from "./read/read-fleet.js";
import { render } from "./render.js";
import { checkSchema, checkVersion } from "./schema/check-schema.js";
import { tooManyValues } from "./text/build-tree.js";
import { parseYaml } from "./text/parse-yaml.js";
import { checkSize, countLines } from "./text/read-text.js";
import { Source } from "./text/source.js";
import { entryAt, type Mapping, type Node } from "./text/tree.js";
import type { UnreadFile } from "./text/unread-files.js";

const TOO_MANY: Diagnostic = { code: "more-errors", message: "There are too many mistakes to look for more." };

interface Document {
  readonly root: Mapping;
  /** Only an overlay drops keys. */
  readonly dropped: readonly DroppedKey[];
}

/** Undefined when the document cannot be used at all. */
function checkDocument(document: Node, problems: Problem[], usage: Usage): Document | undefined {
  if (document.kind !== "mapping") {
    // The document may be a secret file, named by mistake.
    document.source.hide(document.offset, document.end);
    const hint = 'It should have keys such as "version" and "hosts", each followed by a colon and a space.';
    const message = "This is not a hostform configuration.";
    problems.push({ code: "not-a-configuration", at: document, message, hint });
    return undefined;
  }
  if (document.entries.has("formatVersion")) {
    const hint = "Give it to apply or show as an argument, without -f.";
    const message = "This is a saved plan, not a configuration.";
    problems.push({ code: "not-a-configuration", at: document, message, hint });
    return undefined;
  }
  if (!checkVersion(document, problems)) return undefined;
  const isOverlay = document.source.layer > 0;
  const dropped: DroppedKey[] = [];
  const expanded = withNetworkRangesExpanded(document, problems, usage);
  const root = isOverlay ? withoutNulls(expanded, dropped) : expanded;
  checkSchema(root, problems, isOverlay);
  return { root, dropped };
}

/** Undefined stands for each file or document that cannot be used. */
function readDocuments(sources: readonly Source[], problems: Problem[]): (Document | undefined)[] {
  let size = 0;
  const usage: Usage = { written: 0, mergedKeys: 0, inRanges: 0 };
  return sources
    .flatMap((source) => (usage.written > MAX_WRITTEN ? undefined : parseYaml(source, problems, usage)) ?? [undefined])
    .map((document) => {
      if (!document || size > MAX_VALUES || isFull(problems)) return undefined;
      size += document.size;
      if (size <= MAX_VALUES) return checkDocument(document, problems, usage);
      problems.push({ code: "too-large", at: document, message: tooManyValues("Aliases") });
      return undefined;
    });
}

/** The documents of each layer add up, and each overlay then lies over the layers before it. */
function mergeLayers(documents: Several<Document>, problems: Problem[]): Mapping {
  const [first] = documents;
  if (!documents.some(({ root }) => root.entries.has("version"))) {
    const hint = 'Add "version: 1" at the top.';
    problems.push({
      code: "missing-version",
      at: first.root,
      message: "No file states its version.",
      hint,
      needsFile: true,
    });
  }
  const layers = groupBy(documents, ({ root }) => root.source.layer);
  let written: Mapping | undefined;
  for (const layer of layers.values()) {
    const [own, ...others] = layer;
    const merged = mergeDocuments([own.root, ...others.map(({ root }) => root)], problems);
    const dropped = layer.flatMap((document) => document.dropped);
    written = written ? withOverlay(written, merged, dropped, problems) : merged;
  }
  written ??= first.root;
  // An overlay may leave out a required key, which the files under it must then have.
  if (layers.size > 1 && problems.length === 0) checkSchema(written, problems);
  return withNetworkKeysUnescaped(written);
}

/** Gives a function that makes a source of each file's text, and throws once all of them together pass a limit. */
export function sourceMaker(): (name: string, text: string, layer?: number) => Source {
  let bytes = 0;
  let lines = 0;
  return (name, text, layer) => {
    checkSize(Buffer.byteLength(text), name, MAX_CONFIG_BYTES);
    bytes += Buffer.byteLength(text);
    lines += countLines(text);
    if (bytes <= MAX_CONFIG_BYTES && lines <= MAX_LINES + 1) return new Source(name, text, layer);
    const limit = bytes > MAX_CONFIG_BYTES ? `${MAX_CONFIG_BYTES / MEBIBYTE} MiB` : `${describeLimit(MAX_LINES)} lines`;
    throw new HostformError({
      code: "too-large",
      message: `With ${name}, the configuration passes the limit of ${limit}.`,
      hint: "Check that these are the files you meant.",
    });
  };
}

/** `failed` says why other files of the set are missing, and `unread` which files beside them were passed over. */
export function parseSources(
  sources: readonly Source[],
  failed: readonly Diagnostic[] = [],
  unread: readonly UnreadFile[] = [],
): EditableConfig {
  const problems: Problem[] = [];
  const files = sources.map((source) => source.name);
  const failure = (): HostformError => {
    const more = isFull(problems) ? [TOO_MANY] : [];
    return new HostformError([...failed, ...diagnosticsOf(withUnreadFiles(problems, unread), files), ...more]);
  };

  const documents = readDocuments(sources, problems);
  const [first, ...others] = documents.filter((document) => document !== undefined);
  // With a part missing, checks across the files would report mistakes that are none.
  if (!first || documents.includes(undefined) || failed.length > 0 || isFull(problems)) throw failure();

  const written = mergeLayers([first, ...others], problems);
  const stacks = applyProfiles(written, problems);
  const { root } = stacks;
  const engine = readEngine(root, problems);
  const desired = readFleet(root, problems);
  checkLengths(root, reporterFor(root, [], problems));
  if (desired.prune.length > 0 && unread.length > 0)
    addProblem(problems, refusePrune(entryAt(root, ["prune"]), unread));
  if (problems.length > 0) throw failure();
  const warnings = warningsOf({ written, root, desired }, files, unread);
  const clusterProfiles = stacks.clusters.size > 0 ? new ClusterProfileReader(stacks) : undefined;
  return {
    engine,
    desired: { ...desired, ...(clusterProfiles && { clusterProfiles }) },
    files,
    ...(warnings.length > 0 && { warnings }),
    render: (options = {}) => render(root, clusterProfiles, options),
    texts: sources.map(({ name, original, layer }) => ({ name, text: original, layer })),
    withTexts(texts) {
      const sourceOf = sourceMaker();
      const edited = sources.map(({ name, original, layer }) => sourceOf(name, texts.get(name) ?? original, layer));
      return parseSources(edited, [], unread);
    },
    locate(path) {
      const host = path[0] === "hosts" && clusterProfiles?.nodeOf(String(path[1]));
      return locationOf(host ? entryAt(host, path.slice(2)) : entryAt(root, path));
    },
  };
}

/** Reads one file's text. Throws a `HostformError` with every mistake in it. */
export function parseConfig(text: string, fileName: string = "hostform.yaml"): Config {
  return parseSources([sourceMaker()(fileName, text)]);
}
