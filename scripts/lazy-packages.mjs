import { fileURLToPath } from "node:url";

const SOURCE = fileURLToPath(new URL("../src/", import.meta.url));

/**
 * In a split bundle, `import("yaml")` of a CommonJS package gives only a default export, where Node gives the named
 * ones too. This esbuild plugin puts a module in between that exports the names that Node finds.
 */
export const lazyPackages = {
  name: "lazy-packages",
  setup(build) {
    build.onResolve({ filter: /^[^.:]+$/ }, ({ kind, path, importer }) =>
      kind === "dynamic-import" && importer.startsWith(SOURCE) ? { path, namespace: "package" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "package" }, async ({ path }) => {
      const names = Object.keys(await import(path)).filter((name) => /^[a-z]\w*$/i.test(name));
      return { contents: `export { ${names.join(", ")} } from "${path}";`, resolveDir: SOURCE };
    });
  },
};
