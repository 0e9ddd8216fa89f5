/**
 * Builds dist/: the CLI, the library and the simulator as bundles, with type declarations.
 *
 * It is safe beside other builds and running commands. Files are made in a folder of their own and renamed into place,
 * entry points last. Chunks are named by their content, and old ones stay unless `--clean` is passed.
 */
import { execFile } from "node:child_process";
import { chmod, mkdir, mkdtemp, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { build } from "esbuild";
import { fewStartupChunks } from "./few-startup-chunks.mjs";
import { lazyPackages } from "./lazy-packages.mjs";
import { precompiledSchemas } from "./precompile-schemas.mjs";
import { withoutUnusedParts } from "./unused-parts.mjs";

const LIBRARIES = { index: "src/index.ts", simulator: "src/simulator/index.ts" };
/** Bundled CommonJS packages require Node's own modules. */
const REQUIRE =
  'import { createRequire as __createRequire } from "node:module";\nconst require = __createRequire(import.meta.url);';

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

async function filesIn(folder) {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  return entries.filter((entry) => entry.isFile()).map((entry) => relative(folder, join(entry.parentPath, entry.name)));
}

async function bundle(outdir) {
  const { metafile } = await build({
    entryPoints: { cli: "src/cli/main.ts", ...LIBRARIES },
    outdir,
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    // Names are kept, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    format: "esm",
    platform: "node",
    target: "node20",
    define: { "process.env.NODE_ENV": '"production"' },
    banner: { js: REQUIRE },
    plugins: [precompiledSchemas, withoutUnusedParts, fewStartupChunks, lazyPackages],
    metafile: true,
    logLevel: "warning",
  });
  await chmod(join(outdir, "cli.js"), 0o755);
  await writeFile(join(outdir, "THIRD-PARTY-NOTICES.txt"), await noticesFor(Object.keys(metafile.inputs)));
}

/** The licences of bundled packages ask to travel with their code. */
async function noticesFor(inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const notices = [...folders].sort().map(async (folder) => {
    const { name, version, license } = JSON.parse(await readFile(join(folder, "package.json"), "utf8"));
    const file = (await readdir(folder)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? await readFile(join(folder, file), "utf8") : ""}`;
  });
  return (await Promise.all(notices)).join(`\n${"-".repeat(80)}\n`);
}

/** Keeps only the declarations that the libraries' own can reach. `npm run typecheck` does the checking. */
async function declare(outDir, scratch) {
  const flags = ["--noCheck", "--emitDeclarationOnly", "--outDir", scratch];
  await promisify(execFile)(process.execPath, ["node_modules/typescript/bin/tsc", ...flags]);
  const reachable = new Set(Object.values(LIBRARIES).map((entry) => relative("src", entry).replace(/\.ts$/, ".d.ts")));
  for (const file of reachable) {
    const source = join(scratch, "src", file);
    for (const [, path] of (await readFile(source, "utf8")).matchAll(/(?:from |import\()"(\.[^"]*)\.js"/g)) {
      reachable.add(join(dirname(file), `${path}.d.ts`));
    }
    await move(source, join(outDir, file));
  }
}

async function move(from, to) {
  await mkdir(dirname(to), { recursive: true });
  await rename(from, to);
}

async function publish(staged) {
  const files = (await filesIn(staged)).sort((a, b) => Number(dirname(a) === ".") - Number(dirname(b) === "."));
  for (const file of files) await move(join(staged, file), join("dist", file));
  if (!process.argv.includes("--clean")) return;
  for (const file of await filesIn("dist")) if (!files.includes(file)) await rm(join("dist", file), { force: true });
}

// Beside dist/, because a rename cannot cross file systems.
const scratch = await mkdtemp(".build-");
try {
  const staged = join(scratch, "dist");
  const results = await Promise.allSettled([bundle(staged), declare(join(staged, "types"), join(scratch, "types"))]);
  const failure = results.find(({ status }) => status === "rejected");
  if (failure) throw failure.reason;
  await publish(staged);
} finally {
  await rm(scratch, { recursive: true, force: true });
}
