import { readFile } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { Ajv } from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";

const VALIDATORS = {
  "config-validator.ts": { schema: "hostform.schema.json", exported: "configErrors" },
  "plan-validator.ts": { schema: "plan.schema.json", exported: "planErrors" },
  "snapshot-validator.ts": { schema: "snapshot.schema.json", exported: "snapshotErrors" },
};

/**
 * An esbuild plugin that swaps each validator module for ajv's standalone code. Compiling a schema at every start would
 * add about 0.2 s to each command, before its first request.
 */
export const precompiledSchemas = {
  name: "precompiled-schemas",
  setup(build) {
    build.onLoad({ filter: /[\\/]src[\\/](.*[\\/])?(config|plan|snapshot)-validator\.ts$/ }, async ({ path }) => {
      const { schema, exported } = VALIDATORS[basename(path)];
      // Only the first error of a plan or snapshot is reported, and a list of all could outgrow the memory.
      const allErrors = exported === "configErrors";
      const ajv = new Ajv({ allErrors, allowUnionTypes: true, code: { source: true, esm: true } });
      ajv.addSchema(JSON.parse(await readFile(new URL(`../schemas/${schema}`, import.meta.url), "utf8")), schema);
      const contents = `${standaloneCode(ajv, { validate: schema })}
        export const ${exported} = (data) => (validate(data) ? [] : validate.errors);`;
      return { contents, loader: "js", resolveDir: dirname(path) };
    });
  },
};
