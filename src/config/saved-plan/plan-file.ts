/** Saved plans. A file is used only when it is whole, since apply sends what it says without asking. */
import { randomUUID } from "node:crypto";
import { realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import type { ErrorObject } from "ajv";
import { checksumOf } from "../../model/checksum.js";
import { HostformError } from "../../model/diagnostic.js";
import { PLAN_FORMAT_VERSION, type Plan } from "../../model/plan.js";
import { RELEASE } from "../../model/release.js";
import { describeBreach, isNewerRelease } from "../breach.js";
import { MAX_PLAN_BYTES } from "../limits.js";
import { checkPlanValues, checkSize, fileError, readText } from "../text/read-text.js";
import { planErrors } from "./plan-validator.js";

export const serializePlan = (plan: Plan): string => `${JSON.stringify(plan, null, 2)}\n`;

const notAPlan = (fileName: string): HostformError =>
  new HostformError({
    code: "not-a-plan",
    message: `${fileName} is not a saved plan.`,
    hint: 'Save one with "hostform plan --out FILE". Configuration files are named with -f.',
  });

const damaged = (fileName: string, cause: string): HostformError =>
  new HostformError({
    code: "damaged-plan",
    message: `The saved plan ${fileName} is damaged: ${cause}.`,
    hint: "A plan cannot be edited or mended. Make a new one.",
  });

const tooNew = (message: string): HostformError =>
  new HostformError({ code: "newer-plan", message, hint: "Upgrade hostform, or make the plan again with this one." });

/** The parser's own message quotes the text, which may be a secret file named by mistake. */
function parseJson(text: string, fileName: string): unknown {
  if (text.trim() === "") throw damaged(fileName, "the file is empty");
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    if (!/^\s*\{.*"formatVersion"/s.test(text)) throw notAPlan(fileName);
    throw damaged(fileName, "it is not valid JSON, and may be cut off");
  }
}

function matchesChecksum(plan: Plan): boolean {
  try {
    return checksumOf(plan) === plan.checksum;
  } catch (error) {
    // No release nests its plans deeply enough to exhaust the stack.
    if (error instanceof RangeError) return false;
    throw error;
  }
}

/** Later releases add keys, hazards and operations to the format without raising its version. */
const mayBeNewer = ({ writtenBy }: Plan, { keyword }: ErrorObject): boolean =>
  isNewerRelease(writtenBy) || ["additionalProperties", "enum", "discriminator"].includes(keyword);

/** Throws a `HostformError` for a file that is no plan, a newer plan or a damaged plan. */
export function parsePlan(text: string, fileName: string): Plan {
  checkPlanValues(text, fileName);
  const data = parseJson(text, fileName);
  if (typeof data !== "object" || data === null || !("formatVersion" in data)) throw notAPlan(fileName);
  if (typeof data.formatVersion === "number" && data.formatVersion > PLAN_FORMAT_VERSION) {
    throw tooNew(
      `${fileName} is in format ${data.formatVersion}, and this hostform reads plans in format ${PLAN_FORMAT_VERSION}.`,
    );
  }
  // The other JSON reports state a format version too.
  if (!("checksum" in data || "rollout" in data)) throw notAPlan(fileName);
  const plan = data as Plan;
  const [breach] = planErrors(data);
  const isWhole = matchesChecksum(plan);
  if (breach && isWhole && mayBeNewer(plan, breach)) {
    const writer = isNewerRelease(plan.writtenBy) ? `hostform ${plan.writtenBy}` : "a newer hostform";
    throw tooNew(`The saved plan ${fileName} needs ${writer}, and this is ${RELEASE}: ${describeBreach(breach)}.`);
  }
  if (breach) throw damaged(fileName, describeBreach(breach));
  if (!isWhole) throw damaged(fileName, "its content does not match its checksum");
  return plan;
}

export async function readPlan(path: string): Promise<Plan> {
  return parsePlan(readText(path, path, MAX_PLAN_BYTES), path);
}

async function replaceFile(path: string, text: string): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  // A pipe or a device is written to, never replaced.
  if (existing && !existing.isFile()) return writeFile(path, text);
  const target = existing ? await realpath(path) : path;
  const temporary = `${target}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    await writeFile(temporary, text, { flag: "wx", flush: true, mode: existing?.mode });
    await rename(temporary, target);
  } finally {
    await rm(temporary, { force: true });
  }
}

/** Afterwards the path holds either the whole plan or what it held before. */
export async function writePlan(path: string, plan: Plan): Promise<void> {
  const text = serializePlan(plan);
  checkSize(Buffer.byteLength(text), "The plan", MAX_PLAN_BYTES);
  checkPlanValues(text, "The plan");
  await replaceFile(path, text).catch((error: unknown) => {
    throw fileError("write", path, error);
  });
}
