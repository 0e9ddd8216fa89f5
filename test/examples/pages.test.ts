/** Runs the code blocks of each page in order, as a reader would, with a simulator in the engine's place. */
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { FleetDescription } from "../../src/simulator/index.js";
import { setting } from "../cli/setting.js";
import { certificateFor } from "../support/certificate.js";
import type { CliOptions } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { type CodeBlock, codeBlocksOf, linksOf } from "./markdown.js";
import { PAGES, readPage } from "./pages.js";
import { environmentWith, HOSTFORM_SCRIPT, ROOT, startScript } from "./shell.js";

const NEXT_BLOCK = "--- next block ---";
const EXAMPLE_ENGINE = "https://engine.example.com";

const STAND_INS = {
  hostform: HOSTFORM_SCRIPT,
  // The package check runs the real installation, and CI the real scripts.
  npm: `case $1 in
    ci | pack | install) ;;
    root) echo "$PWD/node_modules" ;;
    run) grep -q "\\"$2\\":" "${ROOT}/package.json" ;;
    *) grep -q "\\"$1\\":" "${ROOT}/package.json" ;;
  esac`,
  npx: `test "$1 $2" = "vitest run"; test -e "${ROOT}/$3"`,
  sops: 'test "$1" = exec-env; ENGINE_PASSWORD=simulator NODE_ROOT_PASSWORD=root sh -c "$3"',
  vault: 'test "$1 $2" = "kv get"; if [ "$3" = -field=engine ]; then echo simulator; else echo root; fi',
};

/** A YAML block may name its file in its first line. */
const fileOf = ({ language, text }: CodeBlock): string | undefined =>
  language === "yaml" ? /^# (\S+)\n/.exec(text)?.[1] : undefined;

const serves = ({ language, text }: CodeBlock): boolean => language === "sh" && text.startsWith("hostform simulator");

function scriptOf(block: CodeBlock): string {
  const file = fileOf(block);
  if (file) return `cat > ${file} <<'BLOCK'\n${block.text}BLOCK\n`;
  if (block.language === "js") return `node --input-type=module <<'BLOCK'\n${block.text}BLOCK\n`;
  // Without the last line, a failure in the middle of `a && b` would pass.
  return block.language === "sh" && !serves(block) ? `${block.text}test $? = 0\n` : "";
}

/** A page shows some of the lines, in order, and may cut one short with `...`. */
function patternOf(excerpt: string): RegExp {
  const lines = excerpt.split("\n").filter(Boolean);
  const patterns = lines.map((line) => line.replace(/[^\w\s]/g, "\\$&").replace(/(\\\.){3}$/, ".*"));
  return new RegExp(`^${patterns.join("$[^]*?^")}$`, "m");
}

/** Starts the page's own simulators on free ports, and gives the address that stands for each one of the page. */
async function startServers(blocks: readonly CodeBlock[], env: CliOptions["env"]): Promise<[string, string][]> {
  const files = blocks.flatMap((block) =>
    fileOf(block)?.includes("/") === false ? [[fileOf(block), block.text]] : [],
  );
  const cwd = folderWith(Object.fromEntries(files));
  return Promise.all(
    blocks.filter(serves).map(async ({ text }): Promise<[string, string]> => {
      const [flag = "", port] = /--port (\d+)/.exec(text) ?? [];
      const server = startScript(`exec ${text.replace(flag, "--port 0")}`, { cwd, env });
      return [`http://127.0.0.1:${port}`, new URL(await server.waitFor("stdout", /\n/)).origin];
    }),
  );
}

/** The pages that need something else than the default fleet to start from. */
const FLEETS: Record<string, FleetDescription> = {
  "docs/how-to/upgrade.md": { hostDefaults: { updatesPending: true }, clusters: { Default: { level: "4.6" } } },
};

const RUNNABLE = PAGES.filter((page) => codeBlocksOf(readPage(page)).some((block) => scriptOf(block) !== ""));

test.each(RUNNABLE)("the blocks of %s run in order, and print what it shows", async (page) => {
  const blocks = codeBlocksOf(readPage(page));
  const tls = certificateFor("IP:127.0.0.1", folderWith());
  const { simulator, cwd, env: login } = await setting(undefined, { tls, fleet: FLEETS[page] });
  writeFileSync(join(cwd, "ca.pem"), tls.cert);
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules", "hostform"));
  const logsIn = blocks.some(({ text }) => text.includes("export OVIRT_URL"));
  const env = { ...environmentWith(STAND_INS), ...(logsIn ? {} : { ...login, OVIRT_CAFILE: tls.caFile }) };

  let script = blocks.map(scriptOf).join(`echo "${NEXT_BLOCK}"\n`);
  const addresses = [[EXAMPLE_ENGINE, new URL(simulator.url).origin], ...(await startServers(blocks, env))];
  for (const [shown = "", real = ""] of addresses) script = script.replaceAll(shown, real);
  const allowed = addresses.map(([, real]) => real);
  expect(script.match(/https?:\/\/[\w.:-]+/g)?.filter((address) => !allowed.includes(address)) ?? []).toEqual([]);

  // The reader types the password when a block asks for it.
  const { code, stdout } = await startScript(`exec 2>&1 <<< ${simulator.password}\n${script}`, { cwd, env }).finished;

  expect(code, stdout).toBe(0);
  const outputs = stdout.split(`${NEXT_BLOCK}\n`);
  expect(outputs).toHaveLength(blocks.length);
  blocks.forEach(({ language, text, line }, index) => {
    if (language === "text") expect(outputs[index - 1], `${page}:${line}`).toMatch(patternOf(text));
  });
});

test("no page has a block in a language that is not run or checked", () => {
  const languages = new Set(PAGES.flatMap((page) => codeBlocksOf(readPage(page)).map(({ language }) => language)));
  expect([...languages].sort()).toEqual(["js", "mermaid", "sh", "text", "yaml"]);
});

test("the guide lists every example", () => {
  const examples = ["", "empty-engine"].flatMap((folder) =>
    readdirSync(join(ROOT, "examples", folder))
      .filter((name) => name.endsWith(".yaml"))
      .map((name) => join("..", "examples", folder, name)),
  );
  expect(linksOf(readPage("docs/start.md"))).toEqual(expect.arrayContaining(examples));
});
