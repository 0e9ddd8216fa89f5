import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Hazard } from "../../src/model/hazard.js";
import type { Change, HostPlan, Step } from "../../src/model/plan.js";
import { describeChange } from "../../src/report/change-tree.js";
import { groupHosts } from "../../src/report/host-groups.js";
import { formatPlanMarkdown } from "../../src/report/plan-markdown.js";
import { formatPlan } from "../../src/report/plan-text.js";
import { NEWEST, newHost, OLDEST, startLab } from "../support/lab.js";
import { change, hostPlan, planOf, step } from "./samples.js";

const rowsOf = (text: string): number => text.trimEnd().split("\n").length;

describe.each([OLDEST, NEWEST])("engine $name", (setup) => {
  test("thirty new hosts with fence addresses of their own fit a screen or two", async () => {
    const entry = (n: number) => ({
      ...newHost(`gs${n}`, "gluster"),
      bonds: { bond0: { slaves: ["eth2", "eth3"], mode: "802.3ad" } },
      networks: { storage: { interface: "bond0", ipv4: `192.0.2.${n}/24` } },
      powerManagement: {
        enabled: true,
        agents: [{ type: "ipmilan", address: `198.51.100.${n}`, username: "fence", password: { env: "FENCE" } }],
      },
    });
    const hosts = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`gs${index + 1}`, entry(index + 1)]));
    const plan = await (await startLab(setup)).plan({ hosts });

    const text = formatPlan(plan, { width: 80 });
    expect(text).toMatch(/^ +gs30 +gs30\.example\.com .*192\.0\.2\.30\/24/m);
    expect(text).toMatch(/^ +gs30 .* ipmilan 198\.51\.100\.30/m);
    for (const format of [formatPlan, formatPlanMarkdown]) {
      expect(rowsOf(format(plan, { width: 80 }).replace(/```mermaid[^`]*```/, ""))).toBeLessThan(100);
      expect(rowsOf(format(plan, { width: 80, summary: true }))).toBeLessThan(15);
    }
  });
});

const tagStep = (kind: "create-tag" | "assign-tag" | "unassign-tag", tag: string): Step => ({
  ...step("POST", "/tags", `${kind} ${tag}`),
  operation: { kind, tag },
});

test("marker tags take one line, unless the plan is verbose", () => {
  const marker = "hostform-unsaved";
  const steps = [tagStep("assign-tag", marker), step("POST", "/x", "attach"), tagStep("unassign-tag", marker)];
  const plan = planOf([hostPlan("a", { steps: [tagStep("create-tag", marker), ...steps] }), hostPlan("b", { steps })]);
  expect(formatPlan(plan)).toContain(`~ a, b will be changed in cluster gluster
  Calls, for each of the 2 hosts:
    1. attach
       POST /x
  Marker tags: 5 more calls in all, for hostform-unsaved
`);
  expect(formatPlan(plan, { verbose: true }).match(/-tag hostform-unsaved/g)).toHaveLength(5);
});

test("hosts with other NICs and tags are one group", () => {
  const host = (name: string, slaves: string[], tag: string, creates: boolean): HostPlan =>
    hostPlan(name, {
      changes: [
        change("bonds.bond0.slaves", null, slaves),
        change(`labels.${slaves[0]}`, ["prod"], null),
        change("tags", null, [tag]),
      ],
      steps: [
        step("POST", `/hosts/{${name}}/setupnetworks`, `create bond0 from ${slaves.join(", ")}; save ${name}`),
        ...(creates ? [tagStep("create-tag", tag)] : []),
        tagStep("assign-tag", tag),
      ],
    });
  const hosts = [
    host("a", ["eth2", "eth3"], "rack1", true),
    host("b", ["eth3", "eth4", "eth5"], "rack2", true),
    host("c", ["ens1", "ens2"], "rack2", false),
  ];
  expect(formatPlan(planOf(hosts))).toMatchInlineSnapshot(`
    "Engine: https://engine.example.com/ovirt-engine/api
            oVirt Engine 4.5.6, API v4

    ~ a, b, c will be changed in cluster gluster
      ~ bonds:
        + bond0:
          + slaves: (per host, below)
      ~ labels:
        - {labelled interface}: [prod]
      + tags: (per host, below)
      Calls, for each of the 3 hosts:
        1. create bond0 from {per host}; save {host}
           POST /hosts/{host}/setupnetworks
        2. create one of the tags rack1, rack2
           POST /tags
           only for: a, b
        3. assign-tag {per host}
           POST /tags
      Per host:
        host  bonds.bond0.slaves  {labelled interface}  tags
        a     [eth2, eth3]        eth2                  [rack1]
        b     [eth3, eth4, eth5]  eth3                  [rack2]
        c     [ens1, ens2]        ens1                  [rack2]

    Plan: 0 to add, 3 to change, 0 to remove, 2 unchanged; 8 calls.
    "
  `);
});

test("a group hides no difference, loss or hazard", () => {
  const mostly = <T>(usual: T, ...odd: T[]): fc.Arbitrary<T> =>
    fc.oneof({ weight: 10, arbitrary: fc.constant(usual) }, fc.constantFrom(...odd));
  const nic = fc.constantFrom("eth1", "eth2", "ens3");
  const traits = fc.record({
    action: mostly<HostPlan["action"]>("change", "replace"),
    cluster: mostly("gluster", "Default"),
    network: mostly("storage", "backup"),
    nic,
    quoted: mostly<string | undefined>(undefined, "eth1", "eth9"),
    ipv4: fc.oneof(mostly<string | null>("192.0.2.1/24", null, "none"), fc.constant("192.0.2.2/24")),
    slaves: mostly(["eth4", "eth5", "eth6"], ["eth4"], ["eth4", "eth5", "eth7"]),
    agent: fc.constantFrom("ipmilan bmc1", "ipmilan bmc2", "apc bmc1"),
    username: mostly<string | null>("fence", "root", null),
    verb: mostly("move", "detach"),
    hazards: mostly<Hazard[]>([], ["detach-network"], ["gluster-bricks"]),
    tentative: mostly<true | undefined>(undefined, true),
  });
  const fleet = fc.array(traits, { minLength: 2, maxLength: 12, size: "max" }).map((all) =>
    all.map(({ action, cluster, network, hazards, tentative, ...own }, index) =>
      hostPlan(`gs${index}`, {
        action,
        cluster,
        changes: [
          change(`networks.${network}.interface`, "eth0", own.nic),
          change(`networks.${network}.ipv4`, "dhcp", own.ipv4),
          change("bonds.bond0.slaves", ["eth4", "eth5"], own.slaves),
          change(`powerManagement.agents.${own.agent}.username`, "admin", own.username),
        ],
        steps: [
          {
            ...step("POST", "/setupnetworks", `${own.verb} ${network} to ${own.quoted ?? own.nic}`, ...hazards),
            tentative,
          },
          step("PUT", `/agents/{${own.agent}}`, `update ${own.agent}`),
        ],
      }),
    ),
  );
  const lossOf = ({ before, after }: Change): boolean =>
    after === null || after === "none" || (Array.isArray(before) && before.some((item) => !after.includes(item)));

  let grouped = 0;
  const property = fc.property(fleet, (hosts) => {
    const [groups, text] = [groupHosts(hosts), formatPlan(planOf(hosts))];
    expect(groups.flatMap((group) => group.hosts.map(({ name }) => name)).sort()).toEqual(
      hosts.map(({ name }) => name).sort(),
    );
    for (const { hosts: members, changes, varying, columns, steps } of groups) {
      grouped += members.length - 1;
      members.forEach((host, row) => {
        const cell = (title: string): string | undefined => columns.find((one) => one.title === title)?.cells[row];
        const cells = columns.map((column) => column.cells[row] ?? "");
        // Everything about the host can be read back from the shared block and its own row.
        const readBack = changes.map((shown) => [
          shown.path.map((key) => (key.startsWith("{") ? cell(key) : key)),
          varying.has(shown) ? cell(shown.field) : describeChange(shown),
          lossOf(shown),
        ]);
        expect(readBack).toEqual(host.changes.map((own) => [own.path, describeChange(own), lossOf(own)]));
        expect([host.action, host.cluster]).toEqual([members[0].action, members[0].cluster]);
        expect(steps.map(({ hazards, tentative }) => [hazards, tentative])).toEqual(
          host.steps.map(({ hazards, tentative }) => [hazards, tentative]),
        );
        const listed = `(?:${cells.join(" ").match(/\w+/g)?.join("|")})`;
        for (const [index, own] of host.steps.entries()) {
          for (const key of ["reason", "path"] as const) {
            const pattern = steps[index]?.[key].replaceAll("{per host}", listed).replace(/[{}]/g, "\\$&");
            expect(own[key]).toMatch(new RegExp(`^${pattern}$`));
          }
        }
        const ownRow = text.split("\n").find((line) => line.startsWith(`    ${host.name} `));
        for (const value of cells) expect(ownRow).toContain(value);
      });
    }
  });
  fc.assert(property, { seed: 14, numRuns: 150 });
  expect(grouped).toBeGreaterThan(100);
});
