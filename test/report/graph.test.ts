/** Diagrams are judged by what Mermaid itself renders of them. */
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { formatMermaid, formatPlanMarkdown, readStatus, wiringGraph } from "../../src/index.js";
import type { DiagramGroup } from "../../src/model/diagram.js";
import { line } from "../../src/report/lines.js";
import { reviewComment } from "../../src/report/markdown.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import { setting } from "../cli/setting.js";
import { codeBlocksOf } from "../examples/markdown.js";
import { readPage } from "../examples/pages.js";
import { NEWEST, PER_NIC, startLab } from "../support/lab.js";

const RENDER = fileURLToPath(new URL("../support/render-mermaid.mjs", import.meta.url));

const render = (...diagrams: string[]) =>
  JSON.parse(execFileSync(process.execPath, [RENDER], { input: JSON.stringify(diagrams), encoding: "utf8" }));

const diagramsIn = (markdown: string): string[] =>
  codeBlocksOf(markdown).flatMap(({ language, text }) => (language === "mermaid" ? text : []));

const TENANTS = [101, 102, 103, 104];
const bonded = (n: number) => ({
  bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode: "4", miimon: "100" } } },
  networks: {
    jumbo: { interface: "bond0", ipv4: `192.0.2.${n}/24` },
    ...Object.fromEntries(TENANTS.map((tag) => [`vm${tag}`, { interface: "bond0" }])),
  },
});
const FLEET: FleetDescription = {
  hostCount: 5,
  networks: {
    jumbo: { vlan: 20, mtu: 9000, vm: false },
    ...Object.fromEntries(TENANTS.map((vlan) => [`vm${vlan}`, { vlan, vm: true }])),
  },
  hosts: Object.fromEntries([1, 2, 3, 4].map((n) => [`node${n}`, bonded(n)])),
};

const MOVED = {
  hosts: {
    "node[1:4]": {
      bonds: { bond0: { slaves: ["eth1", "eth2"] } },
      networks: { jumbo: { ipv4: "198.51.100.0+n/24" }, "vm[101:104]": "absent", storage: { interface: "eth3" } },
    },
  },
};

const HOSTILE = [
  '"]; click g0n0 "javascript:alert(1)"',
  "<img src=x onerror=alert(1)><a href=x>a</a>",
  "**bold** _it_ `code` [a](b) ![i](j)",
  "%%{init: {}}%% #35; &amp; $$x^2$$ fa:fa-user",
  "style a:#fff; classDef b direction TB",
  "www.example.com http://example.com a@example.com",
  "1. end",
  "- a --> b | c ```",
  "gs[01:40] é 网",
];

test("the live wiring, a plan's, the README's and hostile names render as they are meant", async () => {
  const lab = await startLab(NEWEST, FLEET);
  const graph = wiringGraph(await lab.withEngine((engine) => readStatus(engine)));
  const hostile: DiagramGroup = {
    cluster: HOSTILE[0] ?? "",
    hosts: ["h"],
    nodes: HOSTILE.map((name) => ({ kind: "network", name, details: [] })),
    edges: HOSTILE.map((label, to) => ({ from: 0, to, label })).slice(1),
  };
  const [live, planned, names, readme] = render(
    formatMermaid(graph.groups),
    ...diagramsIn(formatPlanMarkdown(await lab.plan(MOVED))),
    formatMermaid([hostile]),
    ...diagramsIn(readPage("README.md")),
  );

  expect(live.titles.sort()).toEqual(["node5 in Default", "node[1:4] in Default"]);
  expect(live.boxes).toEqual(
    expect.arrayContaining(["bond0 / 802.3ad", "jumbo / 192.0.2.0/24 / MTU 9000", "vm[101:104]", "eth[1:5] / unused"]),
  );
  expect(live).toMatchObject({ lineLabels: ["VLAN 20", "VLAN 101-104"], lines: 6 });

  expect(planned.boxes.filter((box: string) => /[A-Z]$/.test(box)).sort()).toEqual([
    "bond0 / 802.3ad / CHANGED",
    "jumbo / 198.51.100.0/24 / CHANGED",
    "storage / NEW",
    "vm[101:104] / REMOVED",
  ]);
  expect(planned.lineLabels).toEqual(expect.arrayContaining(["VLAN 20", "VLAN 101-104"]));

  expect(names.boxes.sort()).toEqual(HOSTILE.toSorted());
  expect(names).toMatchObject({ titles: [`h in ${HOSTILE[0]}`], lineLabels: HOSTILE.slice(1), markup: [] });
  expect(readme.boxes).toContain("bond0 / 802.3ad / NEW");
});

test("a plan of per-NIC calls is drawn too, and one that leaves the wiring alone is not", async () => {
  const lab = await startLab(PER_NIC);
  const markdownFor = async (node1: object) => formatPlanMarkdown(await lab.plan({ hosts: { node1 } }));
  expect(diagramsIn(await markdownFor({ networks: { storage: { interface: "eth1" } } }))).toEqual([
    expect.stringContaining('"storage<br>NEW"'),
  ]);
  expect(diagramsIn(await markdownFor({ comment: "x" }))).toEqual([]);
});

test("diagrams get only the room that the text leaves, and three of them a section", () => {
  const section = (diagrams: string[]) => ({ title: "t", lines: [line("", "x".repeat(20_000))], hosts: 1, diagrams });
  const comment = reviewComment([], [section(["a1", "a2", "a3", "a4"]), section(["b".repeat(30_000), "b2"])], "");
  expect(comment.match(/[ab]\d|bbb/g)).toEqual(["a1", "a2", "a3", "b2"]);
  expect(comment).toContain("comment:** 2 diagrams left out.");
});

test("graph takes hosts by range, and --lldp adds their switch ports", async () => {
  const port = (n: number) => ({ nics: { eth1: { lldp: { switch: "tor1", port: `Eth1/${n}` } } } });
  const { run, simulator } = await setting(undefined, { fleet: { hosts: { node1: port(1), node2: port(2) } } });
  const { code, stdout } = await run("graph node[1:2] --lldp --format json");
  expect(code).toBe(0);
  const { groups } = JSON.parse(stdout);
  expect(groups).toMatchObject([{ hosts: ["node1", "node2"] }]);
  expect(groups[0].nodes[0]).toMatchObject({ kind: "switch", name: "tor1" });
  expect(groups[0].edges[0]).toMatchObject({ from: 0, label: "Eth1/1, Eth1/2" });
  expect(simulator.writes()).toEqual([]);
});
