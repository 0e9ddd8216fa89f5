/** The power management types that API v3 lists for each cluster level. */
import { expect, test } from "vitest";
import { BASIC, simulate, valuesAt, Wire } from "./wire.js";

const TYPES = "version.power_managers.power_management.@type";

/** The link of each level, by the level. */
async function levelsOf(wire: Wire): Promise<Map<string, string>> {
  const { text } = await wire.get("/capabilities");
  const [majors, minors, ids] = ["@major", "@minor", "@id"].map((at) => valuesAt(text, `capabilities.version.${at}`));
  return new Map(ids.map((id, index) => [`${majors[index]}.${minors[index]}`, `/capabilities/${id}`]));
}

test.each([
  ["3.4", "3.0 3.1 3.2 3.3 3.4"],
  ["3.6", "3.0 3.1 3.2 3.3 3.4 3.5 3.6"],
  ["4.3", "3.6 4.0 4.1 4.2"],
] as const)("engine %s lists the levels %s, and calls the last one current", async (engine, levels) => {
  const wire = new Wire((await simulate(engine)).simulator, { ...BASIC, version: "3" });
  expect(await wire.read("", "api.link.@rel")).toContain("capabilities");
  expect([...(await levelsOf(wire)).keys()].join(" ")).toBe(levels);
  const current = await wire.read("/capabilities", "capabilities.version.current");
  expect(current.indexOf("true")).toBe(current.length - 1);
});

test.each([
  ["3.1", "alom apc bladecenter drac5 eps ilo ipmilan rsa rsb wti"],
  ["3.3", "apc apc_snmp bladecenter cisco_ucs drac5 eps ilo ipmilan ilo2 ilo3 ilo4 rsa rsb wti"],
  ["3.5", "apc apc_snmp bladecenter cisco_ucs drac5 drac7 eps hpblade ilo ipmilan ilo2 ilo3 ilo4 rsa rsb wti"],
])("level %s has the types %s", async (level, types) => {
  const wire = await simulate("3.5");
  expect((await wire.read((await levelsOf(wire)).get(level) ?? "", TYPES)).join(" ")).toBe(types);
});

test("a type's options have a name and a type, and no value", async () => {
  const { text } = await (await simulate("3.4")).get("/capabilities");
  expect(text.replace(/>\s+</g, "><")).toContain(
    '<power_management type="eps"><options><option name="slot" type="int"/></options></power_management>',
  );
});

test("API v4 has no capabilities", async () => {
  expect((await (await simulate("4.3")).get("/capabilities")).status).toBe(404);
});

test.each([
  ["3.4", "3.4", "drac7", 200],
  ["3.5", "3.3", "drac7", 409],
  ["3.5", "3.5", "ilo_ssh", 409],
  ["3.5", "3.1", "apc_snmp", 409],
  ["3.5", "3.1", "cisco_ucs", 200],
] as const)("engine %s answers an agent at level %s of the type %s with %i", async (engine, level, type, status) => {
  const wire = await simulate(engine, { clusters: { Default: { level } } });
  const agent = "<address>192.0.2.201</address><username>ops</username><password>secret</password>";
  const answer = await wire.edit(`<power_management type="${type}"><enabled>true</enabled>${agent}</power_management>`);
  expect(answer.status).toBe(status);
});

test.each([
  ["3.5", 409],
  ["3.6", 201],
])("engine 3.6 answers a new ilo_ssh agent at level %s with %i", async (level, status) => {
  const wire = await simulate("3.6", { clusters: { Default: { level } } });
  const login = "<username>ops</username><password>secret</password>";
  const agent = `<agent type="ilo_ssh"><address>192.0.2.201</address>${login}<order>1</order></agent>`;
  expect((await wire.send("POST", `${wire.host()}/fenceagents`, agent)).status).toBe(status);
});
