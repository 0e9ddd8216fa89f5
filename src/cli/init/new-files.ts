/** Writes a set of new files: all of them or none, and never over one that exists. */
import { closeSync, lstatSync, mkdirSync, openSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { HostformError } from "../../model/diagnostic.js";

const HINT = "Nothing was written. Name another folder, or move that away.";

/** A link counts even if it leads nowhere. A path that cannot be looked at is reported when it is written. */
function isTaken(path: string): boolean {
  try {
    return !(lstatSync(path).isDirectory() && readdirSync(path).length === 0);
  } catch {
    return false;
  }
}

/** An empty folder is in nobody's way. */
export function refuseExisting(folder: string, paths: readonly string[]): void {
  const taken = paths.map((path) => join(folder, path)).filter(isTaken);
  if (taken.length === 0) return;
  throw new HostformError(taken.map((path) => ({ code: "file-exists", message: `${path} exists.`, hint: HINT })));
}

/** It is synchronous, so that no signal ends it halfway. */
export function writeNewFiles(folder: string, files: ReadonlyMap<string, string>): void {
  const made: string[] = [];
  try {
    for (const [name, text] of files) {
      const path = join(folder, name);
      const firstFolder = mkdirSync(dirname(path), { recursive: true });
      if (firstFolder) made.push(firstFolder);
      const file = openSync(path, "wx");
      made.push(path);
      try {
        writeFileSync(file, text);
      } finally {
        closeSync(file);
      }
    }
  } catch (error) {
    for (const path of made.reverse()) rmSync(path, { recursive: true, force: true });
    const message = `Cannot write the repository: ${(error as Error).message}.`;
    throw new HostformError({ code: "cannot-write", message, hint: "Nothing was written." });
  }
}
