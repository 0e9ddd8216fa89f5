import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../src/cli/", import.meta.url));
const NEEDS_ENGINE = /[\\/]src[\\/](engine|plan|inspect|apply)[\\/][^\\/]+$/;

const claimsOf = (path) => [
  "./program.js",
  ...(NEEDS_ENGINE.test(path) ? ["../engine/connect.js", "../inspect/plan-fleet.js"] : []),
];

/**
 * esbuild makes a chunk for each combination of lazy imports that share a module, and Node pays a millisecond or two
 * for each. This plugin makes every lazy import of the CLI claim the whole program, which is loaded by then anyway, so
 * that what runs at startup stays together. Those that lead to an engine claim the client and the planner as well.
 */
export const fewStartupChunks = {
  name: "few-startup-chunks",
  setup(build) {
    build.onResolve({ filter: /^\./ }, async ({ kind, path, importer, resolveDir }) => {
      if (kind !== "dynamic-import" || !importer.startsWith(CLI)) return undefined;
      const resolved = await build.resolve(path, { kind: "import-statement", resolveDir });
      return { ...resolved, namespace: "lazy" };
    });
    build.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({
      contents: [...claimsOf(path).map((claim) => `import "${claim}";`), `export * from ${JSON.stringify(path)};`].join(
        "",
      ),
      resolveDir: CLI,
    }));
  },
};
