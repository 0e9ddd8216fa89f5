/** Builds dist/: the command, the library and the simulator, with type declarations. Packages stay in node_modules. */
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { precompiledSchemas } from "./precompile-schemas.mjs";

/** The validators that ajv generates load its helpers with `require`. */
const REQUIRE =
  'import { createRequire as __createRequire } from "node:module";\nconst require = __createRequire(import.meta.url);';

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

// Old chunks otherwise stay, since a command that is running may still load them.
if (process.argv.includes("--clean")) rmSync("dist", { recursive: true, force: true });

await build({
  entryPoints: { cli: "src/cli/main.ts", index: "src/index.ts", simulator: "src/simulator/index.ts" },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  packages: "external",
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  banner: { js: REQUIRE },
  plugins: [precompiledSchemas],
  logLevel: "warning",
});

// `npm run typecheck` does the checking.
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--noCheck", "--emitDeclarationOnly"], {
  stdio: "inherit",
});
