/** Marked secrets, through every command and format of the built CLI, in runs that succeed and runs that fail. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loginTo, runCli } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { newHost, SETUPS, startLab } from "../support/lab.js";

const MARKED = { ROOT_PASSWORD: "MARK-root<&>", FENCE: "MARK-fence", CHAP: "MARK-chap" };

const agentsOf = (name: string) => [
  { type: "ipmilan", address: `${name}-bmc.example.com`, username: "ops", password: { env: "FENCE" } },
];
const configFor = (name: string) => ({
  version: 1,
  engine: { password: { env: "OVIRT_PASSWORD" } },
  hosts: {
    [name]: {
      ...newHost(name),
      rootPassword: { file: "root.txt" },
      powerManagement: { enabled: true, agents: agentsOf(name) },
      networks: { backup: { interface: "eth1" } },
    },
  },
});

test.for(SETUPS)("no secret appears in any output on engine $name", { timeout: 600_000 }, async (setup) => {
  const { simulator } = await startLab(setup);
  const cwd = folderWith({
    "root.txt": `${MARKED.ROOT_PASSWORD}\n`,
    "a.yaml": JSON.stringify(configFor("a")),
    "b.yaml": JSON.stringify(configFor("b")),
    "pasted.yaml": "version: 1\nhosts:\n  a: { rootPassword: MARK-pasted, adress: x }\n",
  });
  const sessions = new Set<string>();
  simulator.afterRequest(({ headers }) => {
    const credential =
      /^(?:Bearer|Basic) (.+)/.exec(headers.authorization ?? "")?.[1] ??
      /JSESSIONID=([^;]+)/.exec(headers.cookie ?? "")?.[1];
    if (credential) sessions.add(credential);
  });

  const outputs: string[] = [];
  const run = async (code: number, line: string, env = {}) => {
    const calls = setup.perNic && /^(plan|apply -f)/.test(line) ? ["--network-calls", "per-nic"] : [];
    const result = await runCli([...line.split(" "), ...calls], {
      cwd,
      env: { ...loginTo(simulator.url), ...MARKED, ...env },
    });
    expect(result.code, `${line}\n${result.stderr}`).toBe(code);
    outputs.push(result.stdout, result.stderr);
    return result.stdout + result.stderr;
  };
  // What does not depend on the engine runs on the oldest alone.
  const formats = (...others: string[]) => ["text", ...(setup === SETUPS[0] ? ["json", ...others] : [])];

  for (const format of formats()) await run(1, `validate -f pasted.yaml --format ${format}`);
  for (const format of formats("markdown")) {
    await run(0, `plan -f a.yaml --verbose --out plan.json --format ${format}`);
    await run(0, `show plan.json --verbose --format ${format}`);
  }
  outputs.push(readFileSync(join(cwd, "plan.json"), "utf8"));
  for (const format of formats("markdown", "junit")) await run(2, `drift -f a.yaml --format ${format}`);
  await run(0, "apply plan.json --verbose");
  expect(simulator.host("a").powerManagement.agents[0]?.password).toBe(MARKED.FENCE);
  await run(0, "apply -f a.yaml --push-passwords --auto-approve --verbose --format json");
  await run(0, "import");
  for (const format of formats()) await run(0, `status a --stats --format ${format}`);
  await run(
    0,
    "action iscsidiscover a --portal 192.0.2.50 --chap-username chap --chap-password-env CHAP --format json",
  );

  // The engine echoes a refused action, and a careless one might quote it.
  await run(1, "action install a --root-password-env ROOT_PASSWORD --auto-approve");
  const detail = "[Bad login with MARK-root&lt;&amp;&gt;]";
  const effect = { status: 400, body: `<fault><reason>Operation Failed</reason><detail>${detail}</detail></fault>` };
  simulator.inject({ effect, match: { method: "POST", path: "/hosts" }, times: Infinity });
  for (const format of formats("markdown"))
    expect(await run(1, `apply -f b.yaml --auto-approve --verbose --format ${format}`)).toContain("Bad login");
  await run(1, "plan -f a.yaml", { OVIRT_PASSWORD: "MARK-wrong" });

  const printed = outputs.join("\n");
  expect(printed).not.toContain("MARK");
  expect(sessions.size).toBeGreaterThan(5);
  expect([...sessions].filter((credential) => printed.includes(credential))).toEqual([]);
});
