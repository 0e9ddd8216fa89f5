import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { PIPELINES, packagedFiles } from "../../src/cli/init/packaged-files.js";
import { splitFile } from "../../src/import/split-file.js";
import { ROOT } from "../examples/shell.js";
import { certificateFor } from "../support/certificate.js";
import { folderWith } from "../support/folder.js";
import { setting } from "./setting.js";

const filesIn = (folder: string): Record<string, string> =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => join(parentPath, name))
      .map((path) => [relative(folder, path), readFileSync(path, "utf8")]),
  );

test("init writes a repository whose plan is empty, and that needs only a login", async () => {
  const { key, cert, caFile } = certificateFor("IP:127.0.0.1", folderWith());
  writeFileSync(caFile, key + cert);
  const fleet = {
    hosts: { gs1: { cluster: "gluster", networks: { storage: { interface: "eth1", ipv4: "192.0.2.21/24" } } } },
  };
  const { run, cwd, simulator } = await setting(undefined, { fleet, tls: { key, cert } });
  expect(await run(`init infra --ci gitlab --ca-file ${caFile}`)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/No changes\. 4 hosts match.*Left to do:.*GITLAB_TOKEN/s),
  });

  const infra = join(cwd, "infra");
  const files = filesIn(infra);
  const hosts = ["fleet/hosts-default.yaml", "fleet/hosts-gluster.yaml"];
  expect(Object.keys(files)).toEqual(
    expect.arrayContaining([...hosts, "fleet/clusters.yaml", "fleet/data-centers.yaml"]),
  );
  expect(files).toMatchObject({ ...Object.fromEntries(packagedFiles("gitlab")), "engine-ca.pem": cert });
  expect(files["fleet/policy.yaml"]).toMatch(/\$schema=\.\.\/hostform\.schema\.json\n.*drain: when-needed/s);
  expect(files["fleet/policy.yaml"]).not.toMatch(/admin@|password:/);
  const plan = await run("plan -f fleet/ --strict --detailed-exitcode", { cwd: infra, env: { OVIRT_URL: undefined } });
  expect(plan).toMatchObject({ code: 0 });
  expect(simulator.writes()).toEqual([]);
});

test("the two pipelines together are the files of the example", () => {
  const example = Object.entries(filesIn(join(ROOT, "examples/infra"))).filter(([path]) => !path.startsWith("fleet/"));
  const written = Object.keys(PIPELINES).flatMap((ci) => [...packagedFiles(ci as keyof typeof PIPELINES)]);
  expect(new Map(written.filter(([path]) => !path.endsWith(".schema.json")))).toEqual(new Map(example));
});

test.each([
  ["a file that it would write", { "ci/jobs.sh": "mine" }, "file-exists"],
  ["any file under fleet/", { "fleet/mine.yaml": "mine" }, "file-exists"],
  ["a file in place of its last folder", { ci: "mine" }, "cannot-write"],
])("init leaves a folder with %s as it was", async (_, before, code) => {
  const { run } = await setting();
  const cwd = folderWith(before);
  const entries = readdirSync(cwd, { recursive: true });
  const result = await run("init --ci github --format json", { cwd });
  expect([result.code, JSON.parse(result.stdout).errors]).toMatchObject([1, [{ code }]]);
  expect([filesIn(cwd), readdirSync(cwd, { recursive: true })]).toEqual([before, entries]);
});

test("an import is cut by section and by cluster, and each entry keeps its comments", () => {
  const profiles = "profiles:\n  base: { cluster: B/b }\n  top: { profile: base }\n";
  const first = "# Left out: x.\nhosts:\n  # Of a.\n  a[1:3]: { cluster: A }\n  a2:\n    comment: two\n";
  const second = "  # Of b.\n  b1:\n    profile: [top]\n";
  const text = `# Heading\n\nversion: 1\n\nmacPools:\n  p: {}\n\n${profiles}\n${first}${second}  c1: { cluster: a }\n`;
  expect(Object.fromEntries(splitFile(text))).toEqual({
    "mac-pools.yaml": "macPools:\n  p: {}\n",
    "profiles.yaml": profiles,
    "hosts-a.yaml": `${first}  c1: { cluster: a }\n`,
    "hosts-b-b.yaml": `hosts:\n${second}`,
  });
  expect(Object.fromEntries(splitFile("version: 1\n\nhosts: {}\n"))).toEqual({ "hosts.yaml": "hosts: {}\n" });
});
