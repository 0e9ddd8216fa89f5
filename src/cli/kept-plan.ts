/** Saves a plan for a later command, and says how a run that stopped is taken back. */
import { statSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Option } from "commander";
import { HostformError } from "../model/diagnostic.js";
import type { ApplyResult } from "../model/outcome.js";
import type { Plan } from "../model/plan.js";
import { fixedLine, line } from "../report/lines.js";
import type { Output } from "./output.js";
import { planPath } from "./values.js";

export interface OutFlags {
  readonly out?: string;
}

export const outOption = (description: string): Option =>
  new Option("-o, --out <file>", description).argParser(planPath);

/** The same for every name of one regular file. What is wrong with a path is reported when it is used. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

export function refuseToOverwrite({ out }: OutFlags, files: readonly string[]): void {
  const target = out && identityOf(out);
  if (!target || !files.some((file) => identityOf(file) === target)) return;
  const message = `--out would overwrite the configuration ${out}.`;
  throw new HostformError({ code: "usage", message, hint: "Choose another name." });
}

export async function savePlan(path: string, plan: Plan): Promise<string> {
  const { writePlan } = await import("../config/saved-plan/plan-file.js");
  await writePlan(path, plan);
  return path;
}

const shellWord = (text: string): string =>
  /^[\w./][\w./-]*$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** A plan that is in no file yet goes into a temporary one, since nothing else records how things were. */
export async function sayHowToUndo(
  plan: Plan,
  result: ApplyResult,
  file: string | undefined,
  output: Output,
): Promise<void> {
  if (result.ok || result.summary.changed + result.summary.failed === 0 || !plan.writtenBy) return;
  try {
    const path = file ?? (await savePlan(join(await mkdtemp(join(tmpdir(), "hostform-")), "plan.json"), plan));
    output.say(
      line("", "Another apply finishes the run. To take back what it changed instead:"),
      fixedLine(`  hostform revert ${shellWord(path)} > undo.yaml`),
      fixedLine("  hostform apply -f undo.yaml"),
    );
  } catch (error) {
    output.warn(`The plan could not be kept for "hostform revert". ${(error as Error).message}`);
  }
}
