import type { Engine } from "../engine/engine.js";
import type { Config, EditableConfig } from "../model/config.js";
import { HostformError } from "../model/diagnostic.js";
import type { Note, ReadOptions } from "../model/plan.js";
import type { Remark } from "../model/remark.js";
import { compareFleet, refuse } from "../operations/compare-fleet.js";
import { Round } from "./round.js";
import { unifiedDiff } from "./unified-diff.js";

export interface AdoptedFile {
  readonly file: string;
  /** As it was read, and as it is to be. */
  readonly before: string;
  readonly after: string;
  /** A unified diff of the two, in which what may be a secret is masked. */
  readonly diff: string;
}

export interface Adoption {
  /** The files that change. */
  readonly files: readonly AdoptedFile[];
  /** What a plan of the edited files would still do or refuse. Without any, that plan is empty. */
  readonly left: readonly Remark[];
  /** Of the hosts that were to be refreshed and could not be. */
  readonly notes: readonly Note[];
}

/** An edit can uncover a value under it, so the files are compared again. Three stages of two rounds leave room to spare. */
const MAX_ROUNDS = 10;

function editable(config: Config): EditableConfig {
  const { texts, withTexts } = config;
  if (texts && withTexts) return { ...config, texts, withTexts };
  throw new HostformError({ code: "usage", message: "Only a configuration that was read from text can adopt drift." });
}

/** Works out the edit that makes the files say what is live, and plans the edited texts to see what is left. It writes nothing. */
export async function adoptDrift(config: Config, engine: Engine, options: ReadOptions = {}): Promise<Adoption> {
  const { targets, clusters, exclude, refresh } = options;
  const original = editable(config);
  let edited = original;
  let comparison = await compareFleet(original, engine, { targets, clusters, exclude, refresh });
  const notes = comparison.unrefreshed;
  let round = new Round(edited, comparison, engine.info);
  for (let count = 0; count < MAX_ROUNDS; count++) {
    const next = round.edited();
    if (!next) break;
    edited = next;
    comparison = await compareFleet(edited, engine, { targets, clusters, exclude });
    round = new Round(edited, comparison, engine.info);
  }
  if (edited === original) {
    const incomparable = comparison.draft.refusals.filter((refusal) => refusal.incomparable);
    refuse(incomparable, original);
  }

  const files = original.texts.flatMap(({ name: file, text: before }, index) => {
    const after = edited.texts[index]?.text ?? before;
    return after === before ? [] : [{ file, before, after, diff: unifiedDiff(file, before, after) }];
  });
  return { files, left: round.remarks(), notes };
}
