/** Writes the edited files, each in the encoding that it has, and all of them or none. */
import { randomUUID } from "node:crypto";
import { access, chmod, constants, readFile, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { fileError } from "../config/text/read-text.js";
import { HostformError } from "../model/diagnostic.js";
import type { AdoptedFile, Adoption } from "./adopt-drift.js";

interface Replacement {
  readonly file: string;
  readonly target: string;
  readonly temporary: string;
  readonly mode: number;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
}

/** Every way in which a configuration may be stored, each without and with a byte-order mark. */
const ENCODERS: readonly ((text: string) => Buffer)[] = ["", "\uFEFF"].flatMap((mark) => [
  (text: string) => Buffer.from(mark + text),
  (text: string) => Buffer.from(mark + text, "utf16le"),
  (text: string) => Buffer.from(mark + text, "utf16le").swap16(),
]);

const failing =
  (file: string) =>
  (error: unknown): never => {
    throw error instanceof HostformError ? error : fileError("write", file, error);
  };

async function replacementOf({ file, before, after }: AdoptedFile, cwd: string): Promise<Replacement> {
  const path = resolve(cwd, file);
  const stats = await stat(path).catch(() => undefined);
  if (!stats?.isFile()) {
    const hint = "Leave out --write, and apply the diff to where the text comes from.";
    throw new HostformError({ code: "file-error", message: `Cannot write ${file}: it is no regular file.`, hint });
  }
  const target = await realpath(path);
  await access(target, constants.W_OK);
  const bytes = await readFile(target);
  const encode = ENCODERS.find((one) => one(before).equals(bytes));
  if (!encode) {
    const message = `${file} has changed since it was read, so no file was written.`;
    throw new HostformError({ code: "file-changed", message, hint: "Run adopt again." });
  }
  const temporary = join(dirname(target), `.${basename(target)}.${randomUUID().slice(0, 8)}.tmp`);
  return { file, target, temporary, mode: stats.mode, before: bytes, after: encode(after) };
}

async function stage({ temporary, after, mode }: Replacement): Promise<void> {
  await writeFile(temporary, after, { flag: "wx", flush: true, mode });
  await chmod(temporary, mode);
}

/** `cwd` is what the names of the files start from. */
export async function writeAdoption(
  { files }: Adoption,
  { cwd = process.cwd() }: { cwd?: string } = {},
): Promise<void> {
  const replacements = await Promise.all(files.map((one) => replacementOf(one, cwd).catch(failing(one.file))));
  const replaced: Replacement[] = [];
  try {
    for (const one of replacements) await stage(one).catch(failing(one.file));
    for (const one of replacements) {
      await rename(one.temporary, one.target).catch(failing(one.file));
      replaced.push(one);
    }
  } catch (error) {
    for (const { file, target, before } of replaced) await writeFile(target, before).catch(failing(file));
    throw error;
  } finally {
    for (const { temporary } of replacements) await rm(temporary).catch(() => {});
  }
}
