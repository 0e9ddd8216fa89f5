import { dirname, relative } from "node:path";

/** The part of undici's index that hostform needs. The rest sets up fetch, WebSocket, caches and mocks at every start. */
const UNDICI = `
  import connect from "./lib/api/api-connect.js";
  import Dispatcher from "./lib/dispatcher/dispatcher.js";
  Object.assign(Dispatcher.prototype, { connect });
  export { default as Agent } from "./lib/dispatcher/agent.js";
  export { default as EnvHttpProxyAgent } from "./lib/dispatcher/env-http-proxy-agent.js";`;

const UNUSED_FILES = [
  // For FormData bodies.
  "undici/lib/web/fetch/body",
  // HTTP/2 is offered to a server only with `allowH2`.
  "undici/lib/dispatcher/client-h2",
  // For when DEV is set in the environment.
  "ink/build/devtools",
];

/** An esbuild plugin that leaves out the parts of dependencies that hostform never runs. */
export const withoutUnusedParts = {
  name: "without-unused-parts",
  setup(build) {
    build.onLoad({ filter: /[\\/]undici[\\/]index\.js$/ }, ({ path }) => ({
      contents: UNDICI,
      resolveDir: dirname(path),
    }));
    for (const file of UNUSED_FILES) {
      build.onLoad({ filter: new RegExp(`/${file}\\.js$`.replaceAll("/", "[\\\\/]")) }, () => ({ contents: "" }));
    }

    // yaml looks in the environment for its debugging switches at every token, and each look is a call into Node.
    build.onResolve({ filter: /^process$/ }, ({ path, importer }) =>
      /[\\/]yaml[\\/]dist[\\/]/.test(importer) ? { path, namespace: "without-environment" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "without-environment" }, () => ({
      contents: "module.exports = { env: {}, emitWarning: (warning) => process.emitWarning(warning) };",
    }));

    // commander starts processes only for subcommands that are programs of their own.
    build.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      /[\\/]commander[\\/]/.test(importer) ? { path, namespace: "unused" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));

    // Importing one of Node's modules loads every lazy part of it, such as Web Crypto; requiring it does not.
    // Each importer gets a go-between of its own, since a shared one would become a chunk.
    build.onResolve({ filter: /^node:/ }, ({ kind, path, importer }) =>
      kind === "import-statement" && !importer.includes("node_modules")
        ? { path, namespace: "builtin", suffix: `?${relative(".", importer)}` }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
      contents: `module.exports = require("${path}");`,
    }));
  },
};
