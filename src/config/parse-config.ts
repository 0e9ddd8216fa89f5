import type { Config } from "../model/config.js";
import { type Diagnostic, HostformError } from "../model/diagnostic.js";
import { tooManyValues } from "./build-tree.js";
import { checkSchema, checkVersion } from "./check-schema.js";
import { MAX_CONFIG_BYTES, MAX_VALUES } from "./limits.js";
import { mergeDocuments } from "./merge-documents.js";
import { parseYaml } from "./parse-yaml.js";
import { diagnosticsOf, locationOf, type Problem } from "./problems.js";
import { applyProfiles } from "./profiles.js";
import { readEngine, readFleet } from "./read-fleet.js";
import { checkSize } from "./read-text.js";
import { Source } from "./source.js";
import { entryAt, type Mapping, type Node } from "./tree.js";

/** Undefined when the document cannot be used at all. */
function checkDocument(document: Node, problems: Problem[]): Mapping | undefined {
  if (document.kind !== "mapping") {
    // It may be a secret file, named by mistake.
    document.source.hide(document.offset, document.end);
    const hint = 'It should have keys such as "version" and "hosts", each followed by a colon and a space.';
    problems.push({ at: document, message: "This is not a hostform configuration.", hint });
    return undefined;
  }
  if (document.entries.has("formatVersion")) {
    const hint = "Give it to apply or show as an argument, without -f.";
    problems.push({ at: document, message: "This is a saved plan, not a configuration.", hint });
    return undefined;
  }
  if (!checkVersion(document, problems)) return undefined;
  checkSchema(document, problems);
  return document;
}

/** Undefined stands for each file or document that cannot be used. */
function readDocuments(sources: readonly Source[], problems: Problem[]): (Mapping | undefined)[] {
  let size = 0;
  return sources
    .flatMap((source) => parseYaml(source, problems) ?? [undefined])
    .map((document) => {
      if (!document || size > MAX_VALUES) return undefined;
      size += document.size;
      if (size <= MAX_VALUES) return checkDocument(document, problems);
      problems.push({ at: document, message: tooManyValues("Aliases") });
      return undefined;
    });
}

/** `unread` says why other files of the set are missing. */
export function parseSources(sources: readonly Source[], unread: readonly Diagnostic[] = []): Config {
  const problems: Problem[] = [];
  const files = sources.map((source) => source.name);
  const failure = (): HostformError => new HostformError([...unread, ...diagnosticsOf(problems, files)]);

  const documents = readDocuments(sources, problems);
  const [first, ...others] = documents.filter((document) => document !== undefined);
  // With a part missing, checks across the files would report mistakes that are none.
  if (!first || documents.includes(undefined) || unread.length > 0) throw failure();

  const root = applyProfiles(mergeDocuments([first, ...others], problems), problems);
  const engine = readEngine(root, problems);
  const desired = readFleet(root, problems);
  if (problems.length > 0) throw failure();
  return { engine, desired, files, locate: (path) => locationOf(entryAt(root, path)) };
}

/** Reads one file's text. Throws a `HostformError` with every mistake in it. */
export function parseConfig(text: string, fileName: string = "hostform.yaml"): Config {
  checkSize(Buffer.byteLength(text), fileName, MAX_CONFIG_BYTES);
  return parseSources([new Source(fileName, text)]);
}
