/** Reads the merged document into the model, with every check that needs no engine. */
import { ENGINE_WIDE } from "../../kinds/index.js";
import type { DesiredFleet, DesiredHost, EngineSettings, KeyPath } from "../../model/desired.js";
import { type Hazard, inHazardOrder } from "../../model/hazard.js";
import { checkDefinitions } from "../checks/check-definitions.js";
import { checkFleet } from "../checks/check-fleet.js";
import { checkLayout } from "../checks/check-layout.js";
import { below, type Problem, type Report, reporterFor } from "../problems.js";
import type { RolloutEntry } from "../schema/file-format.js";
import { schemaAt } from "../schema/schema.js";
import { acceptedValue } from "../text/plain-value.js";
import { describePlace, entriesOf, entryAt, type Mapping, type Node } from "../text/tree.js";
import { readCluster, readDataCenter, readerOf } from "./read-definitions.js";
import { readHostNode, readSection } from "./read-host.js";
import { readRollout } from "./read-rollout.js";

function sectionOf<T>(root: Mapping, name: string): T | undefined {
  const section = root.entries.get(name);
  return section && acceptedValue<T>(section.value, schemaAt([name]));
}

/** In brackets, YAML makes two items of `console=ttyS0,115200`. */
function checkKernelParameters(host: Node, report: Report): void {
  const list = entriesOf(host).get("kernelParameters")?.value;
  for (const [index, { source, offset, end }] of list?.kind === "list" ? list.items.entries() : []) {
    if (!/^[^"'=]*=.*,[^\s\]]$/.test(source.text.slice(offset, end + 2))) continue;
    const hint = "Quote the whole parameter, or put a space after a comma that parts two.";
    report(
      "needs-quotes",
      ["kernelParameters", index],
      "The comma after this kernel parameter would split it in two.",
      hint,
    );
  }
}

function readHosts(root: Mapping, section: "hosts" | "profiles", report: Report): DesiredHost[] {
  return [...entriesOf(root.entries.get(section)?.value)].map(([name, { value }]) => {
    checkKernelParameters(value, below(report, section, name));
    return readHostNode(name, value, below(report, section, name));
  });
}

function readNamed<Entry, Result>(
  root: Mapping,
  section: string,
  read: (name: string, entry: Entry, report: Report) => Result,
  report: Report,
): Result[] | undefined {
  const entries = sectionOf<Record<string, Entry>>(root, section);
  return entries && Object.entries(entries).map(([name, entry]) => read(name, entry, below(report, section, name)));
}

function readEngineWide(root: Mapping, report: Report): DesiredFleet["engineWide"] {
  const entries = ENGINE_WIDE.flatMap((kind) => {
    const section = sectionOf<Record<string, object>>(root, kind.section);
    return section ? [[kind.name, readSection(section, readerOf(kind), below(report, kind.section))]] : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function readFleet(root: Mapping, problems: Problem[]): DesiredFleet {
  const report = reporterFor(root, [], problems);
  // A profile may be only part of a layout, but each of its values must be right even while no host uses it.
  readHosts(root, "profiles", report);
  const hosts = readHosts(root, "hosts", report);
  const present = hosts.filter((host) => host.state !== "absent");
  for (const host of present) checkLayout(host, below(report, "hosts", host.name));
  const ruleAt = (path: KeyPath): string | undefined => {
    const { value } = entryAt(root, ["hosts", ...path, "address"]);
    return "computed" in value ? describePlace(value) : undefined;
  };
  checkFleet(present, ruleAt, below(report, "hosts"));
  const dataCenters = readNamed(root, "dataCenters", readDataCenter, report);
  const clusters = readNamed(root, "clusters", readCluster, report);
  const engineWide = readEngineWide(root, report);
  checkDefinitions(dataCenters ?? [], clusters ?? [], report);
  return {
    hosts,
    ...readRollout(sectionOf<RolloutEntry>(root, "rollout") ?? {}),
    ...(dataCenters && { dataCenters }),
    ...(clusters && { clusters }),
    ...(engineWide && { engineWide }),
    allow: inHazardOrder(sectionOf<Hazard[]>(root, "allow") ?? []),
    prune: [...new Set(sectionOf<string[]>(root, "prune"))],
  };
}

function urlMistake(url: string): Pick<Problem, "message" | "hint"> | undefined {
  if (url.includes("@")) {
    return { message: "The engine's URL holds credentials.", hint: 'Use "username" and "password" beside it.' };
  }
  if (/^https?:\/\/\S+$/i.test(url) && URL.canParse(url)) return undefined;
  return {
    message: "The engine's URL is not an http or https URL.",
    hint: "Write it like https://engine.example.com.",
  };
}

export function readEngine(root: Mapping, problems: Problem[]): EngineSettings {
  const engine = sectionOf<EngineSettings>(root, "engine") ?? {};
  const mistake = engine.url === undefined ? undefined : urlMistake(engine.url);
  if (mistake) {
    const { value } = entryAt(root, ["engine", "url"]);
    if (engine.url?.includes("@")) value.source.hide(value.offset, value.end);
    problems.push({ code: "invalid-url", at: value, ...mistake });
  }
  return engine;
}
