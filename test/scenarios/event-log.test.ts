import { describe, expect, test } from "vitest";
import { describeCiJob } from "../../src/apply/ci-job.js";
import {
  type DriftReport,
  detectDrift,
  formatDrift,
  formatDriftJunit,
  formatDriftMarkdown,
  parseConfig,
  snapshotEngine,
  takeSnapshot,
} from "../../src/index.js";
import { type Lab, NEWEST, node1, OLDEST, startLab } from "../support/lab.js";

const LOGGED = { logChanges: true, source: "commit 0123abc" };
const storage = (number: number) => ({ networks: { storage: { interface: "eth1", ipv4: `192.0.2.${number}/24` } } });
const DENIED =
  "<fault><reason>Operation Failed</reason><detail>[User is not authorized to perform this action.]</detail></fault>";

/** For each drifted subject, each topic's event code, or the reason why there is none. */
const historyOf = ({ hosts, definitions = [] }: DriftReport) =>
  Object.fromEntries(
    [...definitions, ...hosts]
      .filter(({ drifted }) => drifted)
      .map(({ name, history = [] }) => [
        name,
        Object.fromEntries(history.map(({ topic, event, unknown }) => [topic, event?.code ?? unknown])),
      ]),
  );

const ownEvents = async (lab: Lab) =>
  (await lab.withEngine((engine) => engine.searchEvents([9801, 9802])))?.events.toReversed() ?? [];

describe.each([OLDEST, NEWEST])("engine $name", (setup) => {
  test("drift names the last event of each host that covers a differing field", async () => {
    const lab = await startLab(setup, { hosts: { node10: {} }, users: ["alice@internal"] });
    const permissions = [{ role: "HostAdmin", user: "alice@internal" }];
    const edits = { comment: "edited", tags: ["a.b"], permissions, state: "maintenance" };
    await lab.apply({ hosts: { node10: edits, node2: storage(12), node3: { state: "absent" } } }, LOGGED);

    const declared = {
      comment: "old",
      tags: ["c"],
      permissions: [{ role: "ClusterAdmin", user: "alice@internal" }],
      state: "up",
    };
    const report = await lab.drift({ hosts: { node1: declared, node10: declared, node2: storage(22), node3: {} } });
    expect(historyOf(report)).toEqual({
      node1: { settings: "no-event", tags: "no-event", permissions: "no-event" },
      node10: { settings: 43, tags: 442, permissions: 850, state: 620 },
      node2: { wiring: "not-logged", save: setup === OLDEST ? 1104 : "no-event", apply: 9801 },
      node3: { removal: 44 },
    });
    for (const text of [formatDrift(report), formatDriftMarkdown(report), formatDriftJunit(report)]) {
      expect(text).toMatch(
        /Last edit of its settings: [\d-]+ [\d:]+ UTC, by admin@internal(-authz)?, through hostform/,
      );
      expect(text).toContain("bonds and networks: unknown, since the engine does not log it");
      expect(text).toContain("changed host node2 (commit 0123abc).");
      expect(text).toContain("may not be the cause");
    }
  });

  test("drift names the last event of a definition, and not that of one with a like name", async () => {
    const lab = await startLab(setup);
    const files = (text: string, storage: object, more: object) => ({
      dataCenters: { Default: { comment: text, networks: { storage, ...more } } },
      clusters: { Default: { comment: text } },
    });
    await lab.apply(files("new", { comment: "new", label: "blue" }, { vm1000: { vlan: 1000 }, extra: {} }));
    const report = await lab.drift(
      files("old", { comment: "old", label: "red" }, { vm100: { comment: "old" }, extra: "absent" }),
    );
    expect(
      report.definitions?.map(({ kind, name, history }) => [kind, name, history?.map(({ event }) => event?.code)]),
    ).toEqual([
      ["dataCenter", "Default", [952]],
      ["network", "storage", [1114, 1132]],
      ["network", "vm100", [undefined]],
      ["network", "extra", [942]],
      ["cluster", "Default", [811]],
    ]);
  });

  test("apply leaves one event for each host that it wrote to", async () => {
    const lab = await startLab(setup);
    lab.simulator.inject({
      match: { path: /node2.*setupnetworks/ },
      effect: { status: 400, body: "<fault><detail>[No.]</detail></fault>" },
    });
    const hosts = {
      node1: { ...storage(11), comment: "<a> & b" },
      node2: storage(12),
      node3: { state: "absent" },
    };
    await lab.apply({ hosts }, { ...LOGGED, keepGoing: true, parallelism: 1 });
    const events = (await ownEvents(lab)).sort((a, b) => a.code - b.code || a.description.localeCompare(b.description));
    expect(events).toMatchObject([
      {
        code: 9801,
        hostId: lab.host("node1").id,
        description: expect.stringMatching(
          /changed host node1 \(commit 0123abc\).*comment \(none\) -> <a> & b.*192\.0\.2\.11/,
        ),
      },
      { code: 9801, hostId: undefined, description: expect.stringContaining("removed host node3") },
      {
        code: 9802,
        hostId: lab.host("node2").id,
        description: expect.stringMatching(/failed to change host node2.*No\./),
      },
    ]);
  });
});

test("a host that is stale, and so is not written to, gets no event", async () => {
  const lab = await startLab(NEWEST);
  const plan = await lab.plan({ hosts: { node1: { comment: "a" }, node2: { comment: "a" } } });
  lab.simulator.afterRequest(({ write }) => void (write && lab.simulator.editHost("node2", { comment: "b" })));
  const result = await lab.applySaved(plan, { ...LOGGED, parallelism: 1 });
  expect(result.hosts.map(({ outcome }) => outcome)).toEqual(["changed", "failed"]);
  expect((await ownEvents(lab)).map(({ hostId }) => hostId)).toEqual([lab.host("node1").id]);
});

test("a login that may not add events gets one warning, and its hosts are changed", async () => {
  const lab = await startLab(NEWEST);
  lab.simulator.inject({ match: { method: "POST", path: "/events" }, effect: { status: 403, body: DENIED }, times: 9 });
  const declared = { hosts: { "node[1:3]": { comment: "a" } } };
  expect(await lab.apply(declared, LOGGED)).toMatchObject({
    ok: true,
    warnings: [expect.stringContaining("ExternalEventsCreator")],
  });
  await lab.expectConverged(declared);
});

test("the log is read only for drift, once for all hosts, and drift is reported without it", async () => {
  const lab = await startLab(NEWEST);
  await lab.drift(node1({ comment: "" }));
  expect(lab.simulator.requests({ path: "/events" })).toEqual([]);

  lab.simulator.inject({ match: { path: "/events" }, effect: { status: 403, body: DENIED }, times: 9 });
  const report = await lab.drift({ hosts: { "node[1:2]": { comment: "a" } } });
  expect(historyOf(report)).toEqual({ node1: { settings: "unreadable" }, node2: { settings: "unreadable" } });
  expect(lab.simulator.requests({ path: "/events" })).toHaveLength(1);
});

test("drift from a snapshot says that it has no events", async () => {
  const lab = await startLab(NEWEST);
  const engine = snapshotEngine(await lab.withEngine((live) => takeSnapshot(live)));
  const report = await detectDrift(
    parseConfig("version: 1\nhosts: { node1: { comment: a } }", "hostform.yaml"),
    engine,
  );
  expect(formatDrift(report)).toContain("settings: unknown, since a snapshot holds no events.");
});

test.each([
  [{}, ""],
  [
    { CI_COMMIT_SHA: "abc", CI_JOB_URL: "https://git.example.com/jobs/1" },
    "commit abc, job https://git.example.com/jobs/1",
  ],
  [
    { GITHUB_SHA: "abc", GITHUB_SERVER_URL: "https://git.example.com", GITHUB_REPOSITORY: "a/b", GITHUB_RUN_ID: "1" },
    "commit abc, job https://git.example.com/a/b/actions/runs/1",
  ],
])("the CI job of %j", (env, job) => {
  expect(describeCiJob(env)).toBe(job);
});
