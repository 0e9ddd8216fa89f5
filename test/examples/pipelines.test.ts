import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import type { EngineVersion } from "../../src/simulator/index.js";
import { setting, writesBesidesLock } from "../cli/setting.js";
import type { CliResult } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { type Forge, github, gitlab, type Job, Request } from "./forges.js";
import { environmentWith, ROOT, startScript } from "./shell.js";

const INFRA = join(ROOT, "examples/infra");

/** A copy of examples/infra whose jobs each run in a fresh clone. */
async function repositoryOn(startForge: (request: Request) => Promise<Forge>, engine: EngineVersion) {
  const { simulator, env: login, cwd: origin } = await setting(undefined, { engine });
  const request = new Request();
  const forge = await startForge(request);
  const gitEnv = environmentWith({});
  const git = async (script: string, cwd = origin): Promise<void> => {
    expect(await startScript(script, { cwd, env: gitEnv }).finished).toMatchObject({ code: 0 });
  };
  const variables = (environment: string): Record<string, string> => ({
    ...login,
    HOSTFORM_PACKAGE: "https://files.example.com/hostform-0.1.0.tgz",
    ...(environment === "production" && { NODE_ROOT_PASSWORD: "root-secret" }),
  });
  cpSync(INFRA, origin, { recursive: true });
  await git("git init --initial-branch=main && git add . && git commit -m Start");
  return {
    simulator,
    request,
    async edit(file: string, from: string, to: string): Promise<void> {
      const path = join(origin, "fleet", file);
      writeFileSync(path, readFileSync(path, "utf8").replace(from, to));
      await git("git commit -am Edit");
    },
    async run(job: Job): Promise<CliResult> {
      const clone = folderWith();
      await git(`git clone "${origin}" .`, clone);
      const result = await forge.run(job, clone, variables);
      if (job === "plan") request.plan = { passed: result.code === 0, at: request.now() };
      return result;
    },
  };
}

const refusal = (reason: string): object => ({ code: 1, stderr: expect.stringContaining(reason) });

describe.each([
  ["GitHub Actions", github, "4.5"],
  ["GitLab CI", gitlab, "3.6"],
] as const)("%s", (_, startForge, engine) => {
  test("plans on a request, applies that plan on merge, and reports drift", async () => {
    const { simulator, request, edit, run } = await repositoryOn(startForge, engine);
    const comment = '$(exit 9) `exit 9` & "rack" 1';
    await edit("rack1.yaml", "  node1:\n", `  node1:\n    comment: '${comment}'\n`);

    expect(await run("plan")).toMatchObject({ code: 0 });
    expect(request.read("comment")).toMatch(/^### Plan: 3 to add, 3 to change/);
    expect(request.read("comment")).toBe(request.read("plan/comment.md"));
    expect(simulator.writes()).toEqual([]);

    request.approve();
    request.merge();
    expect(await run("apply")).toMatchObject({ code: 0 });
    expect(simulator.host("node1").comment).toBe(comment);
    expect(simulator.hosts().map(({ savedLayout }) => savedLayout.networks.storage?.ipv4.address)).toEqual(
      expect.arrayContaining([11, 12, 13, 21, 22, 23].map((number) => `192.0.2.${number}`)),
    );
    expect(await run("drift")).toMatchObject({ code: 0 });

    simulator.editHost("gs2", { networks: { storage: { ipv4: "192.0.2.99/24" } } });
    expect(await run("drift")).toMatchObject({ code: 2 });
    expect(request.read("drift.xml")).toMatch(/name="gs2">\s*<failure/);
  });

  test("writes nothing without a reviewed plan for these files and these hosts", async () => {
    const { simulator, request, edit, run } = await repositoryOn(startForge, engine);
    expect(await run("plan")).toMatchObject({ code: 0 });
    expect(await run("apply")).toMatchObject(refusal("has no reviewed plan"));

    request.approve();
    request.merge();
    simulator.editHost("node2", { networks: { backup: { interface: "eth4" } } });
    expect(await run("apply")).toMatchObject(refusal("The plan is stale for node2"));

    await edit("rack1.yaml", "192.0.2.11", "192.0.2.111");
    expect(await run("apply")).toMatchObject(refusal("made from other files"));

    expect(await run("plan")).toMatchObject(refusal("add detach-network to allow:"));
    expect(request.read("comment")).toContain("**detach-network**");
    expect(await run("apply")).toMatchObject(refusal("did not succeed"));
    expect(writesBesidesLock(simulator)).toEqual([]);

    await edit("policy.yaml", "allow: []", "allow: [detach-network]");
    expect(await run("plan")).toMatchObject({ code: 0 });
    request.approve();
    request.merge();
    expect(await run("apply")).toMatchObject({ code: 0 });
    expect(simulator.host("node2").savedLayout.networks).not.toHaveProperty("backup");
  });

  test("applies no plan that was made after an approval, or that nobody approved", async () => {
    const { simulator, request, run } = await repositoryOn(startForge, engine);
    await run("plan");
    request.merge();
    expect(await run("apply")).toMatchObject(refusal("Nobody approved"));

    request.approve(1);
    await run("plan");
    request.approve(2);
    request.merge();
    expect(await run("apply")).toMatchObject(refusal("made after an approval"));
    expect(simulator.writes()).toEqual([]);
  });
});

test("the job that any branch can edit shares no runner and no environment with the others", () => {
  const read = (file: string) => parse(readFileSync(join(INFRA, file), "utf8"));
  const onGithub = (job: Job): string[] => {
    const { "runs-on": runner, environment } = read(`.github/workflows/${job}.yml`).jobs[job];
    return [runner.group, environment];
  };
  const onGitlab = (job: Job): string[] => {
    const { tags, environment } = read(".gitlab-ci.yml")[job];
    return [tags?.[0], environment.name ?? environment];
  };
  for (const placesOf of [onGithub, onGitlab]) {
    const trusted = [...placesOf("apply"), ...placesOf("drift")];
    expect(trusted).not.toContain(undefined);
    expect(placesOf("plan").filter((place) => !place || trusted.includes(place))).toEqual([]);
  }
});

test.each([
  ["", 1],
  ["hostform", 1],
  ["hostform@0.1.0", 1],
  ["git+https://git.example.com/hostform.git", 1],
  ["git+https://git.example.com/hostform.git#0123abc", 0],
])("the installation of %j exits with %i", async (HOSTFORM_PACKAGE, code) => {
  const env = { ...environmentWith({ npm: 'echo "$@"' }), HOSTFORM_PACKAGE };
  const stdout = code === 0 ? expect.stringContaining(HOSTFORM_PACKAGE) : "";
  expect(await startScript("sh ci/install.sh", { cwd: INFRA, env }).finished).toMatchObject({ code, stdout });
});
