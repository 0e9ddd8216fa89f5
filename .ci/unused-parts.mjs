import { dirname, relative } from "node:path";

/** What undici's own index does for these three. It also sets up fetch, WebSocket, caches and mocks, at every start. */
const UNDICI = `
  import request from "./lib/api/api-request.js";
  import connect from "./lib/api/api-connect.js";
  import Dispatcher from "./lib/dispatcher/dispatcher.js";
  Object.assign(Dispatcher.prototype, { request, connect });
  export { default as Agent } from "./lib/dispatcher/agent.js";
  export { default as EnvHttpProxyAgent } from "./lib/dispatcher/env-http-proxy-agent.js";`;

/** An esbuild plugin that leaves out the parts of dependencies that hostform never runs. */
export const withoutUnusedParts = {
  name: "without-unused-parts",
  setup(build) {
    build.onLoad({ filter: /[\\/]undici[\\/]index\.js$/ }, ({ path }) => ({
      contents: UNDICI,
      resolveDir: dirname(path),
    }));
    // undici loads this for FormData bodies only, and ink the other when DEV is set in the environment.
    const unused = /[\\/](undici[\\/]lib[\\/]web[\\/]fetch[\\/]body|ink[\\/]build[\\/]devtools)\.js$/;
    build.onLoad({ filter: unused }, () => ({ contents: "" }));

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
