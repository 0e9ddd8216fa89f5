import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import type { EngineVersion } from "../../src/simulator/index.js";
import { setting, writesBesidesLock } from "../cli/setting.js";
import { folderWith } from "../support/folder.js";
import { Records } from "./forges/forge.js";
import { github } from "./forges/github.js";
import { gitlab } from "./forges/gitlab.js";
import { environmentWith, ROOT, startScript } from "./shell.js";

const INFRA = join(ROOT, "examples/infra");

/** A copy of examples/infra whose jobs each run in a fresh clone. */
async function repositoryOn(startForge: typeof github, engine: EngineVersion) {
  const { simulator, env: login, cwd: origin } = await setting(undefined, { engine });
  const gitEnv = environmentWith({});
  const git = async (script: string, cwd = origin): Promise<string> => {
    const result = await startScript(script, { cwd, env: gitEnv }).finished;
    expect(result).toMatchObject({ code: 0 });
    return result.stdout.trim();
  };
  cpSync(INFRA, origin, { recursive: true });
  await git("git init --initial-branch=main && git add . && git commit -m Start");
  const records = new Records();
  const forge = await startForge(records, {
    async clone() {
      const cwd = folderWith();
      return { cwd, commit: await git(`git clone "${origin}" . && git rev-parse HEAD`, cwd) };
    },
    variables: { HOSTFORM_PACKAGE: "https://files.example.com/hostform-0.1.0.tgz" },
    secrets: { ...login, NODE_ROOT_PASSWORD: "root-secret" },
  });
  async function edit(file: string, from: string, to: string): Promise<void> {
    const path = join(origin, "fleet", file);
    writeFileSync(path, readFileSync(path, "utf8").replace(from, to));
    await git("git commit -am Edit");
  }
  const artifact = (path: string): string => join(records.lastWith(path)?.artifacts ?? "", path);
  return { simulator, records, ...forge, git, edit, artifact };
}

const PASSED = { code: 0 };
const refusal = (reason: string): object => ({ code: 1, stderr: expect.stringContaining(reason) });

describe.each([
  ["GitHub Actions", github, "4.5"],
  ["GitLab CI", gitlab, "3.6"],
] as const)("%s", (_, startForge, engine) => {
  test("plans from the snapshot, applies on merge, proposes drift, and runs maintenance", async () => {
    const { simulator, records, start, confirmMaintenance, git, edit, artifact } = await repositoryOn(
      startForge,
      engine,
    );
    expect(await start("request")).toMatchObject({ plan: refusal("no snapshot yet") });
    expect(await start("push")).toMatchObject({ apply: refusal("has no reviewed plan"), snapshot: PASSED });

    const comment = '`exit 9`; exit 9 & "rack" 1';
    await edit("rack1.yaml", "  node1:\n", `  node1:\n    comment: '${comment}'\n`);
    simulator.clearRequests();
    expect(await start("request")).toMatchObject({ plan: PASSED });
    expect(records.comment).toMatch(/^### Plan: 3 to add, 3 to change/);
    expect(records.comment).toBe(readFileSync(artifact("plan/comment.md"), "utf8"));
    expect(simulator.requests()).toEqual([]);

    records.approve();
    records.merge();
    expect(await start("push")).toMatchObject({ apply: PASSED, snapshot: PASSED });
    expect(simulator.host("node1").comment).toBe(comment);
    expect(simulator.hosts().map(({ savedLayout }) => savedLayout.networks.storage?.ipv4.address)).toEqual(
      expect.arrayContaining([11, 12, 13, 21, 22, 23].map((number) => `192.0.2.${number}`)),
    );
    const events = simulator.requests({ method: "POST", path: "/events" });
    expect(events.filter(({ body }) => body.includes("commit merge-sha"))).toHaveLength(6);

    simulator.editHost("gs2", { networks: { storage: { ipv4: "192.0.2.99/24" } } });
    expect(await start("schedule")).toMatchObject({ drift: { code: 2 }, snapshot: PASSED, adopt: PASSED });
    expect(readFileSync(artifact("drift.xml"), "utf8")).toMatch(/name="gs2">\s*<failure/);
    expect(await start("schedule")).toMatchObject({ adopt: PASSED });
    expect(records.proposals).toMatchObject([{ body: expect.stringContaining("Last apply that wrote to it") }]);
    await git(`git merge --ff-only ${records.proposals[0]?.branch}`);
    expect(await start("request")).toMatchObject({ plan: PASSED });
    expect(records.comment).toMatch(/^### No changes/);

    expect(await start({ operation: "reinstall", hosts: "node1" })).toMatchObject({ "plan-maintenance": PASSED });
    expect(simulator.host("node1").history.installs).toBe(0);
    expect(await confirmMaintenance()).toMatchObject({ "apply-maintenance": PASSED, snapshot: PASSED });
    expect(simulator.host("node1")).toMatchObject({ status: "up", history: { installs: 1 } });
  });

  test("writes nothing without a reviewed plan from a protected snapshot", async () => {
    const { simulator, records, start, edit, artifact } = await repositoryOn(startForge, engine);
    await start("push");
    await start("request");
    records.merge();
    expect(await start("push", "apply")).toMatchObject({ apply: refusal("Nobody approved") });

    records.approve(1);
    await start("request");
    records.approve(2);
    records.merge();
    expect(await start("push", "apply")).toMatchObject({ apply: refusal("made after an approval") });

    records.approve(1);
    // A branch's run keeps a snapshot of its own, and its plan names that.
    const own = records.addRun("snapshot", "request", "head-sha");
    cpSync(artifact("snapshot"), join(own.artifacts, "snapshot"), { recursive: true });
    writeFileSync(artifact("plan/snapshot.id"), String(own.id));
    expect(await start("push", "apply")).toMatchObject({ apply: refusal("not one of the protected branch") });

    await edit("rack1.yaml", "  node1:\n", '  node1:\n    comment: "{{ rack }}"\n');
    expect(await start("request")).toMatchObject({ plan: refusal("--strict") });
    expect(records.comment).toContain("Warnings");
    expect(await start("push", "apply")).toMatchObject({ apply: refusal("did not succeed") });
    expect(simulator.writes()).toEqual([]);
  });
});

test("the jobs that both systems share refuse a plan for other files or hosts, and its unaccepted hazards", async () => {
  const { simulator, records, start, edit } = await repositoryOn(gitlab, "4.5");
  await start("push");
  await start("request");
  records.approve();
  records.merge();
  simulator.editHost("node2", { networks: { backup: { interface: "eth4" } } });
  expect(await start("push")).toMatchObject({ apply: refusal("The plan is stale for node2") });

  await edit("rack1.yaml", "192.0.2.11", "192.0.2.111");
  expect(await start("push", "apply")).toMatchObject({ apply: refusal("another plan than the one that was reviewed") });
  expect(await start("request")).toMatchObject({ plan: refusal("add detach-network to allow:") });
  expect(records.comment).toContain("**detach-network**");
  expect(writesBesidesLock(simulator)).toEqual([]);
});

test("the job that any branch can edit names no secret, environment or runner of the others", () => {
  const text = (file: string): string => readFileSync(join(INFRA, file), "utf8");
  expect(text(".github/workflows/plan.yml")).not.toMatch(/secrets\.|OVIRT_|environment:|group: hostform /);
  const protectedJob = { "runs-on": { group: "hostform" }, environment: "production" };
  expect(Object.values(parse(text(".github/workflows/production.yml")).jobs)).toMatchObject([
    protectedJob,
    protectedJob,
  ]);

  const pipeline = parse(text(".gitlab-ci.yml"));
  const elsewhere = Object.keys(pipeline).filter(
    (name) => pipeline[name].script && pipeline[name].extends !== ".production",
  );
  expect([elsewhere, pipeline.plan.tags, pipeline[".production"].tags]).toEqual([["plan"], undefined, ["hostform"]]);
});

test.each([
  ["upgrade", "--target=a,b --upgrade=a,b"],
  ["replace", "--target=a,b --replace=a,b"],
  ["push-passwords", "--target=a,b --push-passwords"],
  ["upgrade-cluster", "--cluster=a,b --upgrade-cluster=a,b"],
])("the maintenance %s is planned with %s", async (OPERATION, flags) => {
  const env = { ...environmentWith({ hostform: 'echo "$@"' }), OPERATION, HOSTS: "a,b" };
  const job = startScript(`sh "${INFRA}/ci/jobs.sh" plan-maintenance`, { cwd: folderWith(), env });
  expect(await job.finished).toMatchObject({
    code: 0,
    stdout: `plan -f fleet/ ${flags} --out maintenance/plan.json\n`,
  });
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
  expect(await startScript("sh ci/jobs.sh install", { cwd: INFRA, env }).finished).toMatchObject({ code, stdout });
});
