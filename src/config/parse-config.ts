import type { Config } from "../model/config.js";
import { type Diagnostic, HostformError } from "../model/diagnostic.js";
import { checkLengths } from "./checks/check-lengths.js";
import { refusePrune, warningsOf, withUnreadFiles } from "./checks/warnings.js";
import { describeLimit, MAX_CONFIG_BYTES, MAX_LINES, MAX_VALUES, MAX_WRITTEN, MEBIBYTE, type Usage } from "./limits.js";
import { mergeDocuments } from "./merge/merge-documents.js";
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

/** Undefined when the document cannot be used at all. */
function checkDocument(document: Node, problems: Problem[]): Mapping | undefined {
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
  checkSchema(document, problems);
  return document;
}

/** Undefined stands for each file or document that cannot be used. */
function readDocuments(sources: readonly Source[], problems: Problem[]): (Mapping | undefined)[] {
  let size = 0;
  const usage: Usage = { written: 0, mergedKeys: 0 };
  return sources
    .flatMap((source) => (usage.written > MAX_WRITTEN ? undefined : parseYaml(source, problems, usage)) ?? [undefined])
    .map((document) => {
      if (!document || size > MAX_VALUES || isFull(problems)) return undefined;
      size += document.size;
      if (size <= MAX_VALUES) return checkDocument(document, problems);
      problems.push({ code: "too-large", at: document, message: tooManyValues("Aliases") });
      return undefined;
    });
}

/** Gives a function that makes a source of each file's text, and throws once all of them together pass a limit. */
export function sourceMaker(): (name: string, text: string) => Source {
  let bytes = 0;
  let lines = 0;
  return (name, text) => {
    checkSize(Buffer.byteLength(text), name, MAX_CONFIG_BYTES);
    bytes += Buffer.byteLength(text);
    lines += countLines(text);
    if (bytes <= MAX_CONFIG_BYTES && lines <= MAX_LINES + 1) return new Source(name, text);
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
): Config {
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

  const written = mergeDocuments([first, ...others], problems);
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
