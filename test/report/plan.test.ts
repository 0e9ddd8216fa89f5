import { describe, expect, test } from "vitest";
import { formatPlanMarkdown } from "../../src/report/plan-markdown.js";
import { formatPlan } from "../../src/report/plan-text.js";
import { change, gainsNetwork, hostPlan, idOf, planOf, step } from "./samples.js";

const mixed = planOf(
  [
    hostPlan("gs1", {
      action: "add",
      changes: [change("address", null, "gs1.example.com"), change("networks.storage.interface", null, "eth1")],
      steps: [step("POST", "/hosts", "add the host"), step("POST", "/hosts/{gs1}/setupnetworks", "attach storage")],
    }),
    hostPlan("gs2", {
      id: idOf(2),
      waitsFor: ["gs1"],
      changes: [
        change("comment", "", "rack 4"),
        change("bonds.bond0.slaves", ["eth2", "eth3"], ["eth2", "eth4"]),
        change("bonds.bond0.options.miimon", null, "200"),
        change("networks.vm100.interface", "eth1", null),
      ],
      steps: [
        {
          ...step("PUT", `/hosts/${idOf(2)}`, "set the comment"),
          body: "<host>\n  <comment>rack 4</comment>\n</host>",
        },
        step("POST", `/hosts/${idOf(2)}/nics/${idOf(9)}/detach`, "detach vm100 from eth1", "detach-network"),
      ],
    }),
    hostPlan("node3", {
      id: idOf(3),
      action: "remove",
      steps: [step("DELETE", `/hosts/${idOf(3)}`, "remove the host", "remove-host")],
    }),
  ],
  { allow: ["remove-host"], notes: [{ host: "node7", message: "It is non_operational." }] },
);

const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);

describe("as text", () => {
  test("a host added, one changed and one removed, at 80 columns", () => {
    const text = formatPlan(mixed, { width: 80 });
    expect(text.split("\n").filter((row) => row.length > 80)).toEqual([]);
    expect(text).toMatchInlineSnapshot(`
      "Engine: https://engine.example.com/ovirt-engine/api
              oVirt Engine 4.5.6, API v4

      + gs1 will be added to cluster gluster
        + address: gs1.example.com
        + networks:
          + storage:
            + interface: eth1
        Calls:
          1. add the host
             POST /hosts
          2. attach storage
             POST /hosts/{gs1}/setupnetworks

      ~ gs2 will be changed in cluster gluster
        ~ comment: "" -> rack 4
        ~ bonds:
          ~ bond0:
            ~ slaves:
                eth2
              - eth3
              + eth4
            ~ options:
              + miimon: 200
        ~ networks:
          - vm100:
            - interface: eth1
        Calls:
          1. set the comment
             PUT /hosts/00000002-aaaa-bbbb-cccc-123456789abc
          2. detach vm100 from eth1
             POST /hosts/00000002.../nics/00000009.../detach
             hazard: detach-network
        gs2 waits for gs1.

      - node3 will be removed from cluster gluster
        Calls:
          1. remove the host
             DELETE /hosts/00000003-aaaa-bbbb-cccc-123456789abc
             hazard: remove-host

      Notes:
        * node7: It is non_operational.

      Hazards:
        ! remove-host: a host is removed (allowed by the files)
          on node3
        ! detach-network: a network leaves a host
          on gs2
        To apply without a prompt, add: --allow detach-network

      Plan: 1 to add, 1 to change, 1 to remove, 2 unchanged; 5 calls.
      "
    `);
  });

  test("nothing to do", () => {
    expect(formatPlan(planOf([]))).toMatchInlineSnapshot(`
      "Engine: https://engine.example.com/ovirt-engine/api
              oVirt Engine 4.5.6, API v4

      No changes. 2 hosts match the configuration.
      "
    `);
  });

  test("alike hosts are shown once, with what differs by host", () => {
    const hosts = upTo(5).map((number) => gainsNetwork(number));
    expect(formatPlan(planOf(hosts, { rollout: [{ cluster: "gluster", maxUnavailable: 1 }] }))).toMatchInlineSnapshot(`
      "Engine: https://engine.example.com/ovirt-engine/api
              oVirt Engine 4.5.6, API v4

      ~ gs[1:5] will be changed in cluster gluster
        ~ networks:
          + storage:
            + interface: bond0
            + ipv4: (per host, below)
        Calls, for each of the 5 hosts:
          1. attach storage to bond0
             POST /hosts/{host}/setupnetworks
        Per host:
          gs1  networks.storage.ipv4: 10.0.0.1/16
          gs2  networks.storage.ipv4: 10.0.0.2/16
          gs3  networks.storage.ipv4: 10.0.0.3/16
          gs4  networks.storage.ipv4: 10.0.0.4/16
          gs5  networks.storage.ipv4: 10.0.0.5/16

      Notes:
        * Cluster gluster: at most 1 host disrupted at a time.

      Plan: 0 to add, 5 to change, 0 to remove, 2 unchanged; 5 calls.
      "
    `);
  });

  test.each([
    ["a loss", { changes: [change("networks.storage.interface", "eth1", null), ...gainsNetwork(2).changes.slice(1)] }],
    ["a call", { steps: gainsNetwork(2).steps.map((call) => ({ ...call, reason: "attach storage to bond1" })) }],
    ["a hazard", { steps: gainsNetwork(2).steps.map((call) => ({ ...call, hazards: ["gluster-bricks" as const] })) }],
    ["the cluster", { cluster: "Default" }],
  ])("hosts that differ in %s stay apart", (_, difference) => {
    const text = formatPlan(planOf([gainsNetwork(1), { ...gainsNetwork(2), ...difference }]));
    expect(text.match(/^~ .* will be/gm)).toEqual(["~ gs1 will be", "~ gs2 will be"]);
  });

  test("verbose adds bodies and whole ids", () => {
    const text = formatPlan(mixed, { verbose: true });
    expect(text).toContain("<comment>rack 4</comment>");
    expect(text).toContain(`POST /hosts/${idOf(2)}/nics/${idOf(9)}/detach`);
  });

  test("colour adds nothing but colour", () => {
    const coloured = formatPlan(mixed, { color: true });
    expect(coloured).toContain("\u001b[32m+ gs1 will be added to cluster gluster\u001b[0m");
    expect(coloured.replaceAll("\u001b", "").replace(/\[\d+m/g, "")).toBe(formatPlan(mixed));
  });
});

describe("as Markdown", () => {
  test("totals and hazards come first, and details are folded", () => {
    expect(formatPlanMarkdown(mixed)).toMatchInlineSnapshot(`
      "### Plan: 1 to add, 1 to change, 1 to remove, 2 unchanged; 5 calls.

      **Hazards**

      - **remove-host**: a host is removed, on \`node3\` (allowed by the files)
      - **detach-network**: a network leaves a host, on \`gs2\`

      Applying this plan needs \`--allow detach-network\`.

      Engine: \`https://engine.example.com/ovirt-engine/api (oVirt Engine 4.5.6, API v4)\`

      <details open><summary>Notes</summary>

      \`\`\`diff
      * node7: It is non_operational.
      \`\`\`

      </details>

      <details><summary><code>gs2</code> will be changed in cluster <code>gluster</code> <b>(detach-network)</b></summary>

      \`\`\`diff
      ~ comment: "" -> rack 4
      ~ bonds:
      ~   bond0:
      ~     slaves:
              eth2
      -       eth3
      +       eth4
      ~     options:
      +       miimon: 200
      ~ networks:
      -   vm100:
      -     interface: eth1
      Calls:
        1. set the comment
           PUT /hosts/00000002-aaaa-bbbb-cccc-123456789abc
        2. detach vm100 from eth1
           POST /hosts/00000002.../nics/00000009.../detach
           hazard: detach-network
      gs2 waits for gs1.
      \`\`\`

      </details>

      <details><summary><code>node3</code> will be removed from cluster <code>gluster</code> <b>(remove-host)</b></summary>

      \`\`\`diff
      Calls:
        1. remove the host
           DELETE /hosts/00000003-aaaa-bbbb-cccc-123456789abc
           hazard: remove-host
      \`\`\`

      </details>

      <details><summary><code>gs1</code> will be added to cluster <code>gluster</code></summary>

      \`\`\`diff
      + address: gs1.example.com
      + networks:
      +   storage:
      +     interface: eth1
      Calls:
        1. add the host
           POST /hosts
        2. attach storage
           POST /hosts/{gs1}/setupnetworks
      \`\`\`

      </details>
      "
    `);
  });

  test("one change to 300 hosts fits whole", () => {
    const comment = formatPlanMarkdown(planOf(upTo(300).map((number) => gainsNetwork(number))));
    expect(comment.match(/<details/g)).toHaveLength(1);
    expect(comment).toContain("gs300  networks.storage.ipv4: 10.0.1.44/16");
    expect(comment).not.toContain("was cut");
  });

  test.each([
    ["4,000 alike hosts", upTo(4000).map((number) => gainsNetwork(number)), /1 section shortened/],
    ["1,000 unlike hosts", upTo(1000).map((n) => gainsNetwork(n, `vlan${n}`)), /\d+ sections about \d+ hosts left out/],
    ["one huge value", [hostPlan("gs1", { changes: [change("comment", null, "é".repeat(200_000))] })], /shortened/],
  ])("with %s it fits a comment, keeps the hazards and says what was cut", (_, hosts, loss) => {
    const last = hostPlan("last", { steps: [step("DELETE", "/hosts/1", "remove the host", "remove-host")] });
    const comment = formatPlanMarkdown(planOf([...hosts, last]));
    expect(Buffer.byteLength(comment)).toBeLessThan(65_536);
    const [head = ""] = comment.split("<details");
    expect(head).toContain(`### Plan: 0 to add, ${hosts.length + 1} to change`);
    expect(head).toContain("- **remove-host**: a host is removed, on `last`");
    expect(head).toMatch(loss);
    expect(comment).toContain("DELETE /hosts/1");
    expect(comment.match(/<\/details>/g)?.length).toBe(comment.match(/<details/g)?.length);
  });
});
