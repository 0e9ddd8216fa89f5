import { expect, test } from "vitest";
import type { DriftReport } from "../../src/model/drift.js";
import { formatApplyResult, formatApplyResultMarkdown } from "../../src/report/apply-result.js";
import { formatDrift, formatDriftJunit, formatDriftMarkdown } from "../../src/report/drift.js";
import { formatPlanMarkdown } from "../../src/report/plan-markdown.js";
import { formatPlan } from "../../src/report/plan-text.js";
import { change, definitionStep, driftOf, gainsNetwork, networkPlan, planOf, resultOf, step } from "./samples.js";

const oldSan = networkPlan("old_san", {
  action: "remove",
  steps: [definitionStep("removals", step("DELETE", "/networks/1", "remove old_san", "remove-network"))],
});
const lab = networkPlan("lab", {
  kind: "dataCenter",
  dataCenter: undefined,
  action: "add",
  steps: [definitionStep("dataCenters", step("POST", "/datacenters", "create it"))],
});
const backup = networkPlan("backup", {
  changes: [
    change("mtu", "default", "9000"),
    change("hosts.gs1.networks.backup.mtu", "1500", "9000"),
    change("hosts.gs2.networks.backup.mtu", "1500", "9000"),
    change("hosts.gs3.networks.backup.interface", "eth1", null),
  ],
  steps: [
    definitionStep("networks", step("PUT", "/networks/2", "set the MTU", "all-hosts-at-once"), ["gs1", "gs2", "gs3"]),
  ],
});
const gluster = networkPlan("gluster", {
  kind: "cluster",
  changes: [change("networks.storage", null, "assigned"), change("roles.gluster", null, "storage")],
  steps: [
    definitionStep("assignments", step("POST", "/clusters/3/networks", "assign storage")),
    definitionStep("roles", step("PUT", "/clusters/3/networks/4", "give storage the role gluster")),
  ],
});
const plan = planOf([gainsNetwork(1)], { definitions: [oldSan, lab, backup, gluster] });

test("a plan shows definitions around the hosts, with what the engine does in consequence", () => {
  expect(formatPlan(plan, { width: 80 })).toMatchInlineSnapshot(`
    "Engine: https://engine.example.com/ovirt-engine/api
            oVirt Engine 4.5.6, API v4

    + data center lab will be added
      Calls:
        1. create it
           POST /datacenters

    ~ network backup will be changed in data center Default
      ~ mtu: default -> 9000
      In consequence, the engine changes these hosts:
        ~ gs1, gs2:
          ~ networks:
            ~ backup:
              ~ mtu: 1500 -> 9000
        ~ gs3:
          ~ networks:
            - backup:
              - interface: eth1
      Calls:
        1. set the MTU
           PUT /networks/2
           the engine reconfigures: gs1, gs2, gs3
           hazard: all-hosts-at-once

    ~ cluster gluster will be changed in data center Default
      ~ networks:
        + storage: assigned
      ~ roles:
        + gluster: storage
      Calls:
        1. assign storage
           POST /clusters/3/networks
        2. give storage the role gluster
           PUT /clusters/3/networks/4
           when: after the hosts

    ~ gs1 will be changed in cluster gluster
      ~ networks:
        + storage:
          + interface: bond0
          + ipv4: 10.0.0.1/16
      Calls:
        1. attach storage to bond0
           POST /hosts/00000001-aaaa-bbbb-cccc-123456789abc/setupnetworks

    - network old_san will be removed from data center Default
      Calls:
        1. remove old_san
           DELETE /networks/1
           when: after the hosts
           hazard: remove-network

    Hazards:
      ! remove-network: a logical network, vNIC profile or cluster is removed, or a
        network is unassigned
        on network old_san
      ! all-hosts-at-once: the engine reconfigures hosts by itself, all at once,
        whatever maxUnavailable says
        on network backup
      To apply without a prompt, add: --allow remove-network,all-hosts-at-once

    Plan: 1 to add (1 data center), 3 to change (1 cluster, 1 network, 1 host), 1 to
    remove (1 network), 2 hosts unchanged; 6 calls.
    "
  `);
});

test("a summary has a line for each", () => {
  expect(formatPlan(plan, { summary: true })).toMatchInlineSnapshot(`
    "Engine: https://engine.example.com/ovirt-engine/api
            oVirt Engine 4.5.6, API v4

    + data center lab will be added: 1 call
    ~ network backup will be changed in data center Default: changes mtu; the engine reconfigures 3 hosts; 1 call (all-hosts-at-once)
    ~ cluster gluster will be changed in data center Default: adds networks.storage, roles.gluster; 2 calls
    ~ gs1 will be changed in cluster gluster: adds networks.storage; 1 call
    - network old_san will be removed from data center Default: 1 call (remove-network)

    Hazards:
      ! remove-network: a logical network, vNIC profile or cluster is removed, or a network is unassigned
        on network old_san
      ! all-hosts-at-once: the engine reconfigures hosts by itself, all at once, whatever maxUnavailable says
        on network backup
      To apply without a prompt, add: --allow remove-network,all-hosts-at-once

    Plan: 1 to add (1 data center), 3 to change (1 cluster, 1 network, 1 host), 1 to remove (1 network), 2 hosts unchanged; 6 calls.
    "
  `);
});

test("Markdown has the same, with hazards first", () => {
  const comment = formatPlanMarkdown(plan);
  expect(comment.split("\n").filter((row) => /^(?:###|- \*\*|<details)/.test(row))).toMatchInlineSnapshot(`
    [
      "### Plan: 1 to add (1 data center), 3 to change (1 cluster, 1 network, 1 host), 1 to remove (1 network), 2 hosts unchanged; 6 calls.",
      "- **remove-network**: a logical network, vNIC profile or cluster is removed, or a network is unassigned, on network \`old_san\`",
      "- **all-hosts-at-once**: the engine reconfigures hosts by itself, all at once, whatever maxUnavailable says, on network \`backup\`",
      "<details><summary>network <code>backup</code> will be changed in data center <code>Default</code> <b>(all-hosts-at-once)</b></summary>",
      "<details><summary>network <code>old_san</code> will be removed from data center <code>Default</code> <b>(remove-network)</b></summary>",
      "<details><summary>data center <code>lab</code> will be added</summary>",
      "<details><summary>cluster <code>gluster</code> will be changed in data center <code>Default</code></summary>",
      "<details><summary><code>gs1</code> will be changed in cluster <code>gluster</code></summary>",
    ]
  `);
  expect(comment).toContain("the engine reconfigures: gs1, gs2, gs3");
  expect(comment).toContain("when: after the hosts");
});

test("a plan of definitions alone has changes, and an empty list of them alters nothing", () => {
  expect(formatPlan(planOf([], { definitions: [lab] }))).toContain("Plan: 1 to add (1 data center), 0 to change");
  for (const hosts of [[], [gainsNetwork(1)]]) {
    expect(formatPlan(planOf(hosts, { definitions: [] }))).toBe(formatPlan(planOf(hosts)));
  }
});

test("networks of one name are told apart by their data centers", () => {
  expect(formatPlan(planOf([], { definitions: [oldSan, { ...oldSan, dataCenter: "lab" }] }))).toContain(
    "on network old_san in data center Default, network old_san in data center lab",
  );
});

test("the result of an apply lists definitions with the hosts", () => {
  const definitions = [
    { ...lab, outcome: "changed" },
    { ...backup, outcome: "failed", reason: "gs3 is out of sync" },
    { ...oldSan, outcome: "not-attempted", reason: "an earlier host failed" },
  ] as const;
  for (const format of [formatApplyResult, formatApplyResultMarkdown]) {
    const text = format({ ...resultOf(), definitions });
    expect(text).toContain("data center lab, gs1\n");
    expect(text).toContain("network backup: gs3 is out of sync\n");
    expect(text).toContain("network old_san, gs3, gs4: an earlier host failed\n");
  }
});

test("drift reports definitions in every format", () => {
  const inStep = { ...gluster, drifted: false, differences: [] };
  const drifted = { ...backup, drifted: true, differences: [{ field: "mtu", declared: "9000", live: "default" }] };
  const report: DriftReport = { ...driftOf(), summary: { checked: 4, drifted: 2 }, definitions: [drifted, inStep] };
  const totals = "Drift: 0 of 1 cluster, 1 of 1 network and 1 of 2 hosts differ from the configuration.";
  expect(formatDrift(report)).toContain(
    "~ network backup in data center Default has drifted\n  mtu\n    declared: 9000",
  );
  expect(formatDrift(report)).toContain(totals);
  expect(formatDriftMarkdown(report)).toContain("network <code>backup</code> in data center <code>Default</code> has");
  expect(formatDriftJunit(report)).toContain('tests="4" failures="2"');
  expect(formatDriftJunit(report)).toContain(
    '<testcase classname="hostform.definitions.Default" name="cluster gluster"/>',
  );
  const clean = { ...report, summary: { checked: 1, drifted: 0 }, hosts: [], definitions: [inStep] };
  expect(formatDrift(clean)).toContain("No drift. 1 cluster checked.");
});

test("the vNIC profiles that come with a network do not repeat their names", () => {
  const changes = [
    change("vnicProfiles.web.name", null, "web"),
    change("vnicProfiles.tap.name", null, "tap"),
    change("vnicProfiles.tap.portMirroring", null, "true"),
  ];
  const steps = [definitionStep("networks", step("POST", "/networks", "create it"))];
  const text = formatPlan(planOf([], { definitions: [networkPlan("web", { action: "add", changes, steps })] }));
  expect(text).toContain("  + vnicProfiles:\n    + web: default settings\n    + tap:\n      + portMirroring: true\n");
});
