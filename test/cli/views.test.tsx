import { render } from "ink-testing-library";
import { expect, test } from "vitest";
import { ApplyProgress } from "../../src/cli/views/apply-progress.js";
import { StatusWatch } from "../../src/cli/views/status-watch.js";
import { RunBoard } from "../../src/report/run-board.js";
import { gainsNetwork, hostStatus, planOf, statusOf, step } from "../report/samples.js";

test("a run shows what is done above what is under way", () => {
  const board = new RunBoard(planOf([1, 2, 3, 4].map((number) => gainsNetwork(number))));
  for (const host of ["gs1", "gs2", "gs3"]) {
    board.record({ type: "host-started", host }, 0);
    board.record({ type: "step-started", host, index: 0, step: step("POST", "/hosts", "attach\u001b[2J storage") }, 0);
  }
  board.record({ type: "progress", host: "gs3", message: "status: non_responsive" }, 1000);
  board.record({ type: "host-finished", host: "gs1", outcome: { name: "gs1", outcome: "changed" } }, 1000);
  board.record({ type: "host-finished", host: "gs2", outcome: { name: "gs2", outcome: "failed", reason: "no" } }, 1000);

  const { lastFrame } = render(<ApplyProgress log={board.log} live={board.live(65_000)} style={{}} height={24} />);
  expect(lastFrame()?.split("\n")).toEqual([
    "gs1: changed",
    "gs2: failed: no",
    "⠋ gs3 1:05 [1/1] attach\\u001b[2J storage",
    "    status: non_responsive",
    "1 of 4 hosts changed, 1 failed",
  ]);
});

test("the progress of a definition or the lock is logged, and leaves no row behind", () => {
  const board = new RunBoard(planOf([gainsNetwork(1)]));
  board.record({ type: "progress", host: "lock", message: "waiting" }, 0);
  board.record({ type: "progress", host: "network storage", message: "set the MTU" }, 0);
  expect(board.live(0)).toEqual([]);
  board.record({ type: "host-started", host: "gs1" }, 0);
  board.record({ type: "host-finished", host: "gs1", outcome: { name: "gs1", outcome: "changed" } }, 0);
  board.record({ type: "warning", host: "network storage", message: "gs9 is out of sync" }, 0);
  board.record({ type: "progress", host: "gs1", message: "applying storage again" }, 0);

  const { lastFrame } = render(<ApplyProgress log={board.log} live={board.live(0)} style={{}} height={24} />);
  expect(lastFrame()?.split("\n")).toEqual([
    "lock: waiting",
    "network storage: set the MTU",
    "gs1: changed",
    "network storage: warning: gs9 is out of sync",
    "gs1: applying storage again",
    "1 of 1 host changed",
  ]);
});

test("a fleet taller than the terminal is cut, and says so", () => {
  const report = statusOf(...Array.from({ length: 30 }, (_, index) => hostStatus(`gs${index + 1}`)));
  const { lastFrame } = render(<StatusWatch report={report} at="12:00:00" style={{}} height={9} />);
  expect(lastFrame()?.split("\n").slice(2)).toEqual([
    "30 hosts: 30 up.",
    "",
    "HOST  STATUS  CLUSTER  ADDRESS           NETWORKS",
    "gs1   up      gluster  gs1.example.com   in sync",
    "... 30 more lines",
    "Read at 12:00:00. Ctrl-C quits.",
  ]);
});

test.each([
  ["one host", 1, true, /CPU use +12%.*eth3 +1 Mbit\/s/s],
  ["a large fleet", 30, false, /^gs1 +12% .* 3 Mbit\/s .* up$/m],
])("the figures of %s are on a screen of 24 rows", (_, hosts, detail, figures) => {
  const statistics = [
    { name: "cpu.current.user", value: 12, unit: "percent", kind: "gauge" },
    { name: "data.current.rx", value: 125_000, unit: "bytes_per_second", kind: "gauge" },
  ] as const;
  const interfaces = hostStatus("gs1").interfaces.map((device) => ({ ...device, statistics }));
  const report = statusOf(
    ...Array.from({ length: hosts }, (_, index) => hostStatus(`gs${index + 1}`, { statistics, interfaces })),
  );
  const { lastFrame } = render(<StatusWatch report={report} at="12:00:00" style={{ detail }} height={24} />);
  expect(lastFrame()).toMatch(figures);
});
