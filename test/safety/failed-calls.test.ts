/** The engine's answer can be wrong either way: an error after the work is done, or success after more than was asked. */
import { describe, expect, test } from "vitest";
import { EVERY_ENGINE, isRefresh, NEWEST, node1, PER_NIC, startLab, wiringOf } from "../support/lab.js";

const backupAt = (last: number) => ({ networks: { backup: { interface: "eth1", ipv4: `192.0.2.${last}/24` } } });
const NETWORK_CALL = { write: true, path: /setupnetworks$|nics\/[^/]+$/ };

describe.each(EVERY_ENGINE)("engine $name", (setup) => {
  test("a network call that fails but lands is seen, finished and saved", async () => {
    const lab = await startLab(setup, node1(backupAt(16)));
    lab.simulator.inject({ effect: "fail-after", match: NETWORK_CALL });
    expect(await lab.apply(node1(backupAt(17)))).toMatchObject({
      ok: true,
      warnings: [expect.stringMatching(/HTTP 400/)],
    });
    expect(lab.host().savedLayout.networks.backup?.ipv4.address).toBe("192.0.2.17");
    await lab.expectConverged(node1(backupAt(17)));
  });

  test.for([
    { change: "removal", before: ["fast"], after: [] },
    { change: "addition", before: [], after: ["fast"] },
  ])("so is the $change of a label, which moves networks too", async ({ before, after }) => {
    const carried = before.length > 0 ? { vlan40: { interface: "eth1" } } : {};
    const lab = await startLab(setup, {
      networks: { vlan40: { vlan: 40, label: "fast" } },
      ...node1({ labels: { eth1: before }, networks: carried }),
    });
    const declared = node1({ labels: { eth1: after } });
    lab.simulator.inject({ effect: "fail-after", match: { write: true, path: /labels|setupnetworks$/ } });
    const result = await lab.apply(declared);
    expect(result).toMatchObject({ ok: true, warnings: [expect.stringMatching(/HTTP 400/)] });
    expect("vlan40" in lab.host().savedLayout.networks).toBe(after.length > 0);
    await lab.expectConverged(declared);
  });

  test("if the refresh after it fails too, the host stays marked as unsaved", async () => {
    const lab = await startLab(setup, node1(backupAt(16)));
    const landed = lab.simulator.inject({ effect: "fail-after", match: NETWORK_CALL });
    const refusal = { status: 400, body: "<fault><detail>[The host does not answer.]</detail></fault>" };
    const blind = lab.simulator.inject({
      effect: refusal,
      match: (one) => landed.hits > 0 && isRefresh(one),
      times: 9,
    });
    expect((await lab.apply(node1(backupAt(17)))).hosts[0]?.leftAs).toMatch(/may be unsaved/);
    expect(lab.host().tags).toContain("hostform-unsaved");
    blind.remove();
    expect((await lab.apply(node1(backupAt(16)), { refresh: true })).ok).toBe(true);
    expect(wiringOf(lab.host()).backup).toMatch(/192.0.2.16/);
    await lab.expectConverged(node1(backupAt(16)));
  });

  test("one that the host turns down leaves no marker, and promises nothing of the next apply", async () => {
    const lab = await startLab(setup, node1({ ...backupAt(16), behaviour: { networkFailures: 1 } }));
    const [outcome] = (await lab.apply(node1(backupAt(17)))).hosts;
    expect(outcome?.leftAs).toMatch(/Mend the cause before you apply again\.$/);
    expect(lab.host()).toMatchObject({ status: "up", saved: true, tags: [] });
  });

  test("a network that is still out of sync after its change fails the host", async () => {
    const lab = await startLab(setup, node1({ behaviour: { neverInSync: ["storage"] } }));
    const [outcome] = (await lab.apply(node1({ networks: { storage: { interface: "eth1" } } }))).hosts;
    expect(outcome).toMatchObject({
      code: "not-converged",
      reason: expect.stringMatching(/storage is out of sync \(mtu is/),
    });
    expect(lab.host().saved).toBe(true);
  });

  test("a loss that the plan did not show fails the host, and is named", async () => {
    const lab = await startLab(setup, node1({ comment: "theirs" }));
    lab.simulator.afterRequest(({ method }) => method === "PUT" && lab.simulator.editHost("node1", { comment: "" }));
    const [outcome] = (await lab.apply(node1({ spmPriority: 8 }))).hosts;
    expect(outcome).toMatchObject({ code: "unplanned-loss", reason: expect.stringContaining("comment was theirs") });
  });
});

test("a per-NIC call that lands and is answered with no reason is not sent again", async () => {
  const lab = await startLab(PER_NIC, node1(backupAt(16)));
  lab.simulator.inject({ effect: "fail-after", match: NETWORK_CALL });
  expect((await lab.apply(node1(backupAt(17)))).ok).toBe(true);
  expect(lab.simulator.requests(NETWORK_CALL)).toHaveLength(1);
  await lab.expectConverged(node1(backupAt(17)));
});

test("another change that the plan did not show is a warning", async () => {
  const lab = await startLab(NEWEST);
  lab.simulator.afterRequest(({ method }) => method === "PUT" && lab.simulator.editHost("node1", { spmPriority: 2 }));
  expect(await lab.apply(node1({ comment: "ours" }))).toMatchObject({
    ok: true,
    warnings: ["node1: More changed than the plan showed: spmPriority was 5 and is now 2."],
  });
});
