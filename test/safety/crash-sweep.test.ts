/** Cuts a run before and after each write in turn, as `kill -9` would, and lets a fresh one take over. */

import { describe, expect, test } from "vitest";
import planSchema from "../../schemas/plan.schema.json";
import { HAZARD_NAMES } from "../../src/model/hazard.js";
import type { FleetDescription, HostSnapshot } from "../../src/simulator/index.js";
import { loginTo, startCli } from "../support/cli.js";
import { type Declared, type Lab, NEWEST, openLab, SECRETS, SETUPS, type Setup, startLab } from "../support/lab.js";
import { applyAfterCut, applyUntilCut } from "./cut.js";
import { DEFINITION_PARTS, MAC_POOL_PART, SETTINGS_PART, STORAGE_PART } from "./every-definition.js";
import {
  declaredFor,
  END_STATUSES,
  endStateOf,
  fleet,
  leadsItsApi,
  partsOf,
  SWEPT,
  sweepPoints,
} from "./every-step.js";

/** What a reboot would lose, and who is parked, must be plain to a fresh checkout. */
async function expectVisible(lab: Lab, declared: Declared, where: string): Promise<void> {
  const isParked = ({ name, status }: HostSnapshot) => status === "maintenance" && END_STATUSES[name] === "up";
  const unfinished = lab.simulator.hosts().filter((host) => !host.saved || isParked(host));
  if (unfinished.length === 0) return;
  const names = expect.arrayContaining(unfinished.map(({ name }) => name));
  const { hosts } = await lab.drift(declared);
  expect(
    hosts.filter(({ drifted }) => drifted).map(({ name }) => name),
    where,
  ).toEqual(names);
  expect(
    (await lab.plan(declared)).hosts.map(({ name }) => name),
    where,
  ).toEqual(names);
}

async function expectMended(lab: Lab, declared: Declared, endState: ReturnType<typeof endStateOf>, where: string) {
  await expectVisible(lab, declared, where);
  const result = await applyAfterCut(lab, declared).catch((error) => expect.unreachable(`${where}: ${error.message}`));
  expect(
    [...result.hosts, ...(result.definitions ?? [])].filter(({ outcome }) => outcome !== "changed"),
    where,
  ).toEqual([]);
  await lab.simulator.settle();
  expect(endStateOf(lab), where).toEqual(endState);
  await lab.expectConverged(declared);
}

async function undisturbed(setup: Setup, part: { fleet: FleetDescription; declared: Declared }) {
  const lab = await startLab(setup, part.fleet);
  await lab.converge(part.declared);
  const endState = endStateOf(lab);
  for (const { name, status } of endState.hosts) expect(status).toBe(END_STATUSES[name]);
  return { writes: lab.simulator.writes().length, endState };
}

describe.each(SWEPT)("engine $name", (setup) => {
  test.each(partsOf(setup))(
    "a run on $name, cut at any write, is finished by one apply",
    async (part) => {
      const { writes, endState } = await undisturbed(setup, part);
      for (const point of sweepPoints(writes * 2, 4, SWEPT.indexOf(setup))) {
        const [write, when] = [Math.floor(point / 2), point % 2 ? "after" : "before"] as const;
        if (when === "before" && !leadsItsApi(setup)) continue;
        // After a write, the engine is often still busy with it when the next run starts.
        const lab = await openLab(setup, part.fleet, { transitionMs: when === "after" ? 40 : 0 });
        try {
          expect(await applyUntilCut(lab, await lab.plan(part.declared), write, when)).toBe(true);
          await expectMended(lab, part.declared, endState, `cut ${when} write ${write}`);
        } finally {
          await lab.close();
        }
      }
    },
    600_000,
  );

  test("so is the real command, killed while it works on all hosts at once", async () => {
    const declared = declaredFor(setup);
    const { writes, endState } = await undisturbed(setup, { fleet, declared });
    const lab = await startLab(setup, fleet, { transitionMs: 10 });
    const env = { ...loginTo(lab.simulator.url), ...SECRETS };
    const stdin = JSON.stringify({ version: 1, allow: HAZARD_NAMES, ...declared });
    const calls = setup.perNic ? ["--network-calls", "per-nic"] : [];
    const { child, finished } = startCli(["apply", "-f", "-", "--auto-approve", "--no-lock", ...calls], { env, stdin });
    const stop = lab.simulator.afterRequest(
      ({ write }) => write && lab.simulator.writes().length >= writes / 2 && child.kill("SIGKILL"),
    );
    expect((await finished).code).toBeNull();
    stop();
    await lab.simulator.settle();
    await expectMended(lab, declared, endState, "killed");
  });
});

test("the scenario has every kind of step", async () => {
  const kinds = new Set<string>();
  for (const setup of SETUPS) {
    const plan = await (await startLab(setup, fleet)).plan(declaredFor(setup));
    for (const { operation } of plan.hosts.flatMap(({ steps }) => steps)) kinds.add(operation.kind);
  }
  const writing = [
    ...["add-host", "update-host", "move-host", "remove-host", "activate", "deactivate", "approve", "install"],
    ...["set-networks", "save-networks", "remove-unmanaged", "add-label", "remove-label"],
    ...["create-bond", "delete-bond", "attach", "detach", "update-nic"],
    ...[
      "set-power-management",
      "add-agent",
      "update-agent",
      "remove-agent",
      "create-tag",
      "assign-tag",
      "unassign-tag",
      "grant",
    ],
  ];
  expect([...kinds].sort()).toEqual(writing.sort());
});

test("and every kind of step on definitions", async () => {
  const kinds = new Set<string>();
  for (const part of [...DEFINITION_PARTS, MAC_POOL_PART, SETTINGS_PART, STORAGE_PART]) {
    const options = "options" in part ? part.options : {};
    const { definitions = [] } = await (await startLab(NEWEST, part.fleet)).plan(part.declared, options);
    for (const { operation } of definitions.flatMap(({ steps }) => steps)) kinds.add(operation.kind);
  }
  expect([...kinds].sort()).toEqual(planSchema.definitions.definitionOperation.properties.kind.enum.toSorted());
});
