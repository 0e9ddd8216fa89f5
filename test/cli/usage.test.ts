import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { withFlagTables } from "../../scripts/flag-tables.js";
import { outlineOf } from "../../src/cli/completion/outline.js";
import { createProgram } from "../../src/cli/program.js";
import { duration, portal } from "../../src/cli/values.js";
import { runCli } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { ADD_STORAGE } from "./setting.js";

const commands = outlineOf(createProgram());

test("the version is the package's", async () => {
  expect(await runCli(["--version"])).toEqual({ code: 0, stdout: `${manifest.version}\n`, stderr: "" });
});

test("without a command, the help goes to stderr as an error", async () => {
  expect(await runCli([])).toEqual({ code: 1, stdout: "", stderr: expect.stringContaining("Everyday commands:") });
});

test.each(commands.map(({ name }) => name))("the help of %s has an example and fits 80 columns", async (name) => {
  const { code, stdout } = await runCli([name, "--help"]);
  expect(code).toBe(0);
  expect(stdout).toMatch(new RegExp(`\nExamples:\n.*hostform ${name}`));
  expect(stdout.split("\n").filter((row) => row.length > 80)).toEqual([]);
});

test("the help puts the everyday commands and flags first", async () => {
  const [program, apply] = await Promise.all([runCli(["--help"]), runCli(["apply", "--help"])]);
  expect(program.stdout).toMatch(/^Everyday commands:\n {2}plan .*^Other commands:\n {2}action .*^ {2}help /ms);
  expect(apply.stdout.match(/^\w+(?=:$)|(?<= )--(auto-approve|summary|lldp|replace)\b/gm)?.join(" ")).toBe(
    "Arguments Options --auto-approve Selection Output --summary Planning --lldp Maintenance --replace Engine Lock Examples",
  );
});

test("the manual has every command, and its flags are up to date; if not, run npm run generate", () => {
  const manual = readFileSync(new URL("../../docs/reference/commands.md", import.meta.url), "utf8");
  expect(commands.filter(({ name }) => !manual.includes(`\n## ${name}\n`))).toEqual([]);
  expect(manual).toBe(withFlagTables(manual));
});

test.each([
  ["plna", "Did you mean plan?"],
  ["plan --format junit", "Allowed choices are text, json, markdown."],
  ["plan --parallelism 0", "a whole number from 1 to 256"],
  ["plan --timeout soon", "like 90s, 30m or 2h"],
  ["plan --target=", "It is empty."],
  ["validate fleet.yaml", "Configuration files are named with -f."],
  ["-f fleet.yaml plan", "Flags follow the command."],
  ["plan --format jsno", 'Did you mean "json"?'],
  ["plan -o fleet.yaml", "A saved plan is JSON."],
  ["plan -out=plan.json", "Write --out, with two dashes."],
  ["plan -out plan.json", "Write --out, with two dashes."],
  ["plan -output plan.json", "Write --out"],
  ["plan -o=plan.json", "Write -o VALUE or --out=VALUE."],
  ["validate -file=a.yaml", "Write --file, with two dashes."],
  ["validate -format json", "Write --format, with two dashes."],
  ["apply -auto-approve", "Write --auto-approve, with two dashes."],
  ["apply \u2014auto-approve", "Write --auto-approve, with two dashes."],
  ["apply -force", "--auto-approve"],
  ["plan -taget=gs1", 'Did you mean "--target"?'],
  ["plan -var-file=a.tfvars", "hostform has no variables"],
  ["plan -refresh=false", "Write --refresh alone, or leave it out."],
  ["plan -json", "Write --format json."],
  ["plan --json", "Write --format json."],
  ["-chdir=infra plan", "Change to the folder first"],
  ["-version", "Write --version, with two dashes."],
  ["validate -f a.yaml b.yaml", "Give each file its own -f"],
  ["plan --out -", "use --format json"],
  ["action", "Missing required argument 'action'."],
  ["action activat gs1", 'Did you mean "activate"?'],
  ["action iscsidiscover gs1 --portal 192.0.2.50 --chap-username u", "needs both a user and a password"],
  ["apply --allow maintenance,remove-hosts", 'Did you mean "remove-host"?'],
  ["apply plan.json --target gs1", "takes no --target"],
  ["action reboot gs1", "Allowed choices are activate"],
  ["action fence gs1", "fence needs --fence-type"],
  ["action activate gs1 --iqn x", "--iqn is for iscsilogin, not for activate."],
  ["validate", "There is no hostform.yaml in this folder."],
  ["show missing.json", "Cannot read missing.json"],
  ["status", "No engine is named."],
  ["simulator --fleet missing.yaml", "The simulator cannot start"],
])("%s is refused", async (command, reason) => {
  const result = await runCli(command.split(" "), { cwd: folderWith() });
  expect(result).toEqual({ code: 1, stdout: "", stderr: expect.stringContaining(reason) });
  expect(result.stderr).not.toMatch(/^\s+at |Unexpected/m);
});

test.each([
  ["plan --taget gs1", "unknown-flag"],
  ["plan -out plan.json", "unknown-flag"],
  ["plan --timeout soon", "usage"],
  ["render --cluster c", "usage"],
  ["validate", "no-configuration"],
  ["show missing.json", "file-error"],
  ["status", "no-engine"],
  ["unlock --url ftp://localhost", "invalid-url"],
])("%s gives the code %s in JSON", async (command, code) => {
  const { stdout } = await runCli([...command.split(" "), "--format", "json"], { cwd: folderWith() });
  expect(JSON.parse(stdout)).toMatchObject({ formatVersion: 1, ok: false, errors: [{ code }] });
});

test.each(["--password=hunter2", "--password hunter2", "-password=hunter2", "--url https://admin:hunter2@localhost"])(
  "a password given as %s is refused, and not repeated",
  async (flags) => {
    const { code, stdout, stderr } = await runCli(["status", ...flags.split(" ")], { cwd: folderWith() });
    expect(code).toBe(1);
    expect(stderr).toContain("OVIRT_PASSWORD");
    expect(stdout + stderr).not.toContain("hunter2");
  },
);

test.each(["-fa.yaml", "-f -out=a.yaml", "--file=-out=a.yaml"])(
  "the short flag in %s is read as it is",
  async (flags) => {
    const cwd = folderWith({ "a.yaml": ADD_STORAGE, "-out=a.yaml": ADD_STORAGE });
    expect(await runCli(["validate", ...flags.split(" ")], { cwd })).toMatchObject({ code: 0 });
  },
);

test("a default file with the other ending is pointed out", async () => {
  const { stderr } = await runCli(["validate"], { cwd: folderWith({ "hostform.yml": ADD_STORAGE }) });
  expect(stderr).toContain("-f hostform.yml");
});

test("warnings go to stderr and into validate's JSON, and change no exit code", async () => {
  const cwd = folderWith({ "hostform.yaml": "version: 1\nhosts:\n  gs1: { comment: $SHELF }\n" });
  const warning = /^Warning: hostform\.yaml:3:19: .*looks like a variable/;
  const { code, stdout, stderr } = await runCli(["validate", "--format", "json"], { cwd });
  expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringMatching(warning) });
  expect(JSON.parse(stdout)).toMatchObject({
    ok: true,
    errors: [],
    warnings: [{ code: "placeholder", position: { line: 3 } }],
  });
  for (const command of ["plan", "apply", "drift", "status", "import"]) {
    expect((await runCli([command], { cwd })).stderr).toMatch(warning);
  }
});

test("validate reads stdin, and needs no engine", async () => {
  expect(await runCli(["validate", "-f", "-"], { stdin: ADD_STORAGE })).toEqual({
    code: 0,
    stdout: "Valid: 2 hosts in 1 file.\n",
    stderr: "",
  });
});

test("validate reports every error, as text on stderr and as JSON on stdout", async () => {
  const cwd = folderWith({ "a.yaml": "version: 1\nhosts:\n  gs1: { coment: x }\n  gs2: { port: many }\n" });
  const { code, stdout, stderr } = await runCli(["validate", "-f", "a.yaml", "--format", "json"], { cwd });
  expect(code).toBe(1);
  expect(stderr).toMatch(/^a\.yaml:3:10: error: .*Did you mean "comment"\?.*^a\.yaml:4:16: error: .*^2 errors\.$/ms);
  expect(JSON.parse(stdout)).toMatchObject({
    ok: false,
    errors: [
      { code: "unknown-key", position: { line: 3 } },
      { code: "invalid-value", position: { line: 4 } },
    ],
  });
});

test.each([
  [{ FORCE_COLOR: "1" }, [], true],
  [{ FORCE_COLOR: "1" }, ["--no-color"], false],
  [{ FORCE_COLOR: "1", NO_COLOR: "1" }, [], false],
])("with %j and %j, colour is %s", async (env, flags, coloured) => {
  const { stdout } = await runCli(["validate", "-f", "-", ...flags], { stdin: ADD_STORAGE, env });
  expect(stdout.includes("\u001b[")).toBe(coloured);
});

test("durations and portals are read as people write them", () => {
  expect(["90", "1.5s", "250ms", "30m", "2h"].map(duration)).toEqual([90_000, 1500, 250, 1_800_000, 7_200_000]);
  expect(["san", "192.0.2.5:3261", "2001:db8::5", "[2001:db8::5]:3261"].map(portal)).toEqual([
    { address: "san" },
    { address: "192.0.2.5", port: 3261 },
    { address: "2001:db8::5" },
    { address: "2001:db8::5", port: 3261 },
  ]);
});

test("bash completes commands, flags and values", async () => {
  const { stdout: script } = await runCli(["completion", "bash"]);
  const complete = (typed: string): string => {
    const words = `COMP_WORDS=(hostform ${typed}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1))`;
    return execFileSync("bash", ["-c", `${script}\n${words}; _hostform; echo -n "\${COMPREPLY[*]}"`]).toString();
  };
  expect(["a", "plan --ta", "drift --format j", "action de", "plan --url ''"].map(complete)).toEqual([
    "apply adopt action",
    "--target",
    "json junit",
    "deactivate",
    "",
  ]);
});

test.for([
  ["fish", 'hostform_script | source; complete -C "hostform drift --format ju"', /^junit\b/],
  [
    "zsh",
    'compdef() { :; }; eval "$(hostform_script)"; _arguments() { print -l "$@"; }; words=(hostform drift -); CURRENT=3; _hostform',
    /--format.*junit\)/,
  ],
] as const)("%s runs its completion script", async ([shell, program, offered], { skip }) => {
  try {
    execFileSync(shell, ["--version"]);
  } catch {
    skip(`${shell} is not installed`);
  }
  const cwd = folderWith({ script: (await runCli(["completion", shell])).stdout });
  expect(execFileSync(shell, ["-c", program.replace("hostform_script", "cat script")], { cwd }).toString()).toMatch(
    offered,
  );
});
