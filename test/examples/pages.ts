import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./shell.js";

/** Every page of the docs, relative to the root of the repository. */
export const PAGES = ["", "docs", "docs/how-to", "docs/reference", "docs/maintainers"].flatMap((folder) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(folder, name)),
);

export const readPage = (path: string): string => readFileSync(join(ROOT, path), "utf8");
