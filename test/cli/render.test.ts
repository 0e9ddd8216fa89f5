import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseConfig } from "../../src/index.js";
import { runCli } from "../support/cli.js";
import { folderWith } from "../support/folder.js";

const cwd = () =>
  folderWith({
    "profiles.yaml": `version: 1
clusters: { gluster: { profile: node } }
profiles:
  node:
    address: "{name}.example.com"
    kernelParameters: quiet rd.iscsi.password=hunter2
    powerManagement:
      agents: [{ type: apc, address: 192.0.2.100+n, password: { env: BMC }, options: { community: hunter2 } }]
`,
    "hosts.yaml": "hosts:\n  gs[1:3]: { cluster: gluster }\n",
  });
const render = (...args: string[]) => runCli(["render", "-f", ".", ...args], { cwd: cwd(), env: { BMC: "hunter2" } });

test("a host's values come with their file and line, and with no secret", async () => {
  const { code, stdout } = await render("gs2");
  expect(code).toBe(0);
  expect(stdout).toMatch(/address: gs2.example.com +# profiles.yaml:5\n/);
  expect(stdout).toMatch(/cluster: gluster +# hosts.yaml:2\n/);
  expect(stdout).toContain("password: { env: BMC }");
  expect(stdout).not.toMatch(/hunter2|gs1/);
});

test("JSON has the same, for a host that only its cluster's profile reaches", async () => {
  const { stdout } = await render("gs9", "--cluster", "gluster", "--format", "json");
  expect(JSON.parse(stdout).values).toContainEqual({
    path: ["hosts", "gs9", "powerManagement", "agents", 0, "address"],
    value: "192.0.2.109",
    position: { file: "profiles.yaml", line: 8, column: 38 },
  });
  expect(stdout).not.toContain("hunter2");
});

test.each([
  [["gs33"], /no host named gs33.*Did you mean "gs3"/s],
  [["spare", "--cluster", "gluster"], /profiles.yaml:8:\d+: .*needs a number/],
  [["gs9", "--cluster", "other"], /no profile to a cluster named other/],
  [["--cluster", "gluster"], /needs a host/],
])("render %j is an error", async (args, message) => {
  expect(await render(...args)).toMatchObject({ code: 1, stdout: "", stderr: expect.stringMatching(message) });
});

test.each(["test/fixtures/v1-fleets/definitions.yaml", "examples/empty-engine/two-clusters.yaml"])(
  "the text for %s is YAML that means the same",
  async (path) => {
    const { stdout } = await runCli(["render", "-f", path]);
    expect(parseConfig(stdout).desired).toEqual(parseConfig(readFileSync(path, "utf8")).desired);
  },
);
