import { expect, test } from "vitest";
import { ADD_STORAGE, setting } from "../cli/setting.js";
import { loginTo } from "../support/cli.js";

const NO_LOGIN = { env: { OVIRT_URL: undefined, OVIRT_USERNAME: undefined, OVIRT_PASSWORD: undefined } };
const AGE = /The facts are from a snapshot taken at \S+, .* ago\.\n/;

test("the commands that only read need no engine, and the simulator serves the snapshot", async () => {
  const { simulator, run, start, write } = await setting(ADD_STORAGE);
  write("snapshot.json", (await run("snapshot")).stdout);
  write("other.yaml", "version: 1\nengine: { url: https://other.example.com }\n");
  simulator.clearRequests();
  const offline = (command: string) => run(`${command} --snapshot snapshot.json`, NO_LOGIN);
  const [plan, drift, graph, refresh, other] = await Promise.all(
    ["plan --format markdown", "drift", "graph", "import --refresh", "import -f other.yaml"].map(offline),
  );
  expect(plan).toMatchObject({ code: 0, stdout: expect.stringMatching(AGE), stderr: expect.stringMatching(AGE) });
  expect(drift).toMatchObject({ code: 2, stderr: expect.stringMatching(AGE) });
  expect(graph).toMatchObject({ code: 0, stdout: expect.stringContaining("eth0") });
  expect(refresh).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/--snapshot.*--refresh|--refresh.*--snapshot/),
  });
  expect(other).toMatchObject({ code: 1, stderr: expect.stringContaining("name different engines") });

  const url = (await start("simulator --snapshot snapshot.json").waitFor("stdout", /\n/)).trim();
  const rehearsal = await run("apply --auto-approve", { env: loginTo(url) });
  expect(rehearsal).toMatchObject({ code: 0, stdout: expect.stringContaining("2 changed") });
  expect(simulator.requests()).toEqual([]);
});
