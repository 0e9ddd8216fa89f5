/** A temporary folder with programs/ as plain JavaScript, so that no measured process pays for a TypeScript loader. */
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const PROGRAMS = ["fetch", "simulator", "usage"] as const;

export interface Workspace {
  program(name: (typeof PROGRAMS)[number]): string;
  /** Gives the file's path. */
  write(name: string, text: string): Promise<string>;
}

export async function inWorkspace<T>(work: (workspace: Workspace) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), "hostform-bench-"));
  try {
    await build({
      entryPoints: PROGRAMS.map((name) => fileURLToPath(new URL(`programs/${name}.ts`, import.meta.url))),
      outdir: folder,
      outExtension: { ".js": ".cjs" },
      format: "cjs",
      platform: "node",
    });
    return await work({
      program: (name) => join(folder, `${name}.cjs`),
      async write(name, text) {
        await writeFile(join(folder, name), text);
        return join(folder, name);
      },
    });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
