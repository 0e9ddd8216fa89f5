/** Finds the YAML files that a folder holds and does not give. With `prune`, their hosts would be removed. */
import { type Dirent, existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { naturalOrder } from "../../model/compare.js";
import { readUpTo } from "./read-text.js";

export interface UnreadFile {
  readonly name: string;
  /** Completes the sentence "It was not read, because ...". */
  readonly reason: string;
}

/** Hidden files are left out, as a shell's `*.yaml` does: editors and CI systems keep their own there. */
export const YAML_FILE = /^[^.].*\.ya?ml$/i;
/** Such as `a.yaml.txt`, `.a.yaml`, `a.ymal`, `a.json`, and a name with no ending. */
const MAY_BE_YAML = /\.ya?ml|\.(?:y[alm]{2,3}|json|txt)$|^[^.]+$/i;
const SECTION = /^["']?(?:hosts|profiles)["']?[ \t]*:|"(?:hosts|profiles)"\s*:\s*\{/m;
const NEVER_SEARCHED = new Set([".git", "node_modules"]);
const MAX_SEARCHED = 50_000;
const SAMPLE_BYTES = 65_535;

/** Other tools' files have such names too, so the content decides. */
function looksLikeConfiguration(path: string): boolean {
  const sample = readUpTo(path, SAMPLE_BYTES).toString();
  // Without its zeros and its byte-order mark, UTF-16 is close enough to be searched.
  const text = sample.replace(/[\0\uFEFF\uFFFD]/g, "");
  return SECTION.test(text) && !text.includes('"formatVersion"');
}

class Search {
  readonly found: UnreadFile[] = [];
  readonly #cwd: string;
  /** Real paths of the files that were read, and of what the search has seen. */
  readonly #known: Set<string>;
  #searched = 0;

  constructor(cwd: string, read: Iterable<string>) {
    this.#cwd = cwd;
    this.#known = new Set(read);
  }

  /** `within` says how the search got here. A hidden folder may be huge, so only its own files are looked at. */
  folder(name: string, within: "named" | "subfolder" | "hidden"): void {
    const path = realpathSync(resolve(this.#cwd, name));
    if (this.#known.has(path)) return;
    this.#known.add(path);
    const entries = readdirSync(path, { withFileTypes: true }).sort((a, b) => naturalOrder(a.name, b.name));
    for (const entry of entries) {
      if (this.#searched > MAX_SEARCHED) return;
      if (++this.#searched > MAX_SEARCHED) this.found.push({ name, reason: "it holds too many files to search" });
      else if (!NEVER_SEARCHED.has(entry.name)) this.#entry(join(name, entry.name), entry, within);
    }
  }

  file(name: string, reason: string, isCertain: boolean): void {
    const path = realpathSync(resolve(this.#cwd, name));
    if (this.#known.has(path) || !(isCertain || looksLikeConfiguration(path))) return;
    this.#known.add(path);
    this.found.push({ name, reason });
  }

  #entry(name: string, entry: Dirent, within: "named" | "subfolder" | "hidden"): void {
    const isHidden = within === "hidden" || entry.name.startsWith(".");
    const isYaml = YAML_FILE.test(entry.name);
    try {
      const kind = entry.isSymbolicLink() ? statSync(resolve(this.#cwd, name)) : entry;
      if (kind.isDirectory() && within !== "hidden") this.folder(name, isHidden ? "hidden" : "subfolder");
      if (!kind.isFile() || (isYaml && within === "named")) return;
      if (isYaml) this.file(name, isHidden ? "its folder is hidden" : "it is in a subfolder", !isHidden);
      else if (MAY_BE_YAML.test(entry.name) && !this.#isBackup(name)) {
        this.file(name, isHidden ? "it is hidden" : "its name does not end in .yaml or .yml", false);
      }
    } catch {
      // A broken link, or what belongs to someone else, counts only when its name says that it is YAML.
      if (isYaml && !isHidden && within !== "named") this.found.push({ name, reason: "it is in a subfolder" });
    }
  }

  /** Such as `a.yaml~` or `.a.yaml.swp` beside `a.yaml`. */
  #isBackup(name: string): boolean {
    const original = /^[.#]*(.+\.ya?ml)[.~#]/i.exec(basename(name))?.[1];
    return original !== undefined && existsSync(resolve(this.#cwd, dirname(name), original));
  }
}

/** `folders` and `files` are what the user named, and `read` holds the real paths of the files that were read. */
export function findUnreadFiles(
  { folders, files }: { readonly folders: readonly string[]; readonly files: readonly string[] },
  read: Iterable<string>,
  cwd: string,
): UnreadFile[] {
  const search = new Search(cwd, read);
  for (const folder of folders) search.folder(folder, "named");
  // Whoever names a file chooses it over its neighbours. The default file is read without such a choice.
  if (files.includes("hostform.yaml") && existsSync(resolve(cwd, "hostform.yml"))) {
    search.file("hostform.yml", "only hostform.yaml is read by default", true);
  }
  return search.found;
}
