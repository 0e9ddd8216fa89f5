/** The one place where bytes become text, for configurations, secrets and saved plans alike. */
import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { HostformError } from "../../model/diagnostic.js";
import { describeLimit, MAX_PLAN_VALUES, MEBIBYTE } from "../limits.js";
import { foreignFile } from "./foreign-files.js";

const FILE_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
};

export function fileError(verb: "read" | "write", name: string, error: unknown): HostformError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  const cause = FILE_ERRORS[code] ?? message;
  return new HostformError({ code: "file-error", message: `Cannot ${verb} ${name}: ${cause}.` });
}

export function checkSize(bytes: number, name: string, limit: number): void {
  if (bytes <= limit) return;
  throw new HostformError({
    code: "too-large",
    message: `${name} is larger than the limit of ${limit / MEBIBYTE} MiB.`,
    hint: "Check that it is the file you meant.",
  });
}

/** Many small values take far more memory than their text, so they are counted before the JSON is parsed. */
export function hasMoreValues(text: string, limit: number): boolean {
  // A comma or a bracket inside a string counts too, which errs by little.
  const valueStart = /[,[{]/g;
  for (let count = 0; valueStart.test(text); count++) {
    if (count >= limit) return true;
  }
  return false;
}

export function checkPlanValues(text: string, name: string): void {
  if (!hasMoreValues(text, MAX_PLAN_VALUES)) return;
  throw new HostformError({
    code: "too-large",
    message: `${name} has more than ${describeLimit(MAX_PLAN_VALUES)} values, which is the limit.`,
    hint: "Plan fewer hosts at a time, with --cluster or --target.",
  });
}

/** Stops just past the limit, since a pipe or a device states no size. */
export function readUpTo(path: string, limit: number): Buffer {
  const descriptor = openSync(path, "r");
  try {
    const chunks: Buffer[] = [];
    for (let total = 0; total <= limit; ) {
      const chunk = Buffer.allocUnsafe(65_536);
      const length = readSync(descriptor, chunk);
      if (length === 0) break;
      chunks.push(chunk.subarray(0, length));
      total += length;
    }
    return Buffer.concat(chunks);
  } finally {
    closeSync(descriptor);
  }
}

/** `name` is what messages call the file. */
export function readText(path: string, name: string, limit: number): string {
  let bytes: Buffer;
  try {
    bytes = readUpTo(path, limit);
  } catch (error) {
    throw fileError("read", name, error);
  }
  return decodeText(bytes, name, limit);
}

/** Without a byte-order mark, UTF-16 shows in the zero half of its first character. */
function encodingOf([first, second]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

export function countLines(text: string): number {
  const lineEnd = /\r\n?|\n/g;
  let lines = 1;
  while (lineEnd.test(text)) lines++;
  return lines;
}

export function decodeText(bytes: Uint8Array, name: string, limit: number): string {
  checkSize(bytes.length, name, limit);
  const foreign =
    isUtf8(bytes) && !bytes.includes(0) ? undefined : foreignFile(String.fromCharCode(...bytes.subarray(0, 64)));
  if (foreign) throw new HostformError({ position: { file: name, line: 1, column: 1 }, ...foreign });
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  const intact = encoding === "utf-8" ? isUtf8(bytes) : !text.includes("\uFFFD");
  if (intact && !text.includes("\0")) return text;
  const before = text.slice(0, text.indexOf(intact ? "\0" : "\uFFFD"));
  throw new HostformError({
    code: "not-text",
    position: { file: name, line: countLines(before), column: before.length - before.lastIndexOf("\n") },
    message: "The file is not valid UTF-8 or UTF-16 text here.",
    hint: "Save it as UTF-8.",
  });
}
