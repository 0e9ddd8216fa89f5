import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/load-config.js";
import type { HostformError } from "../../src/model/diagnostic.js";
import { folderWith } from "../support/folder.js";

const BASE = `version: 1
engine: { url: https://prod.example.com, username: admin@internal, password: { env: PASSWORD } }
allow: [maintenance]
dataCenters: { d: { networks: { "v[1:3]": { vlan: "{n}", mtu: 9000 } } } }
profiles:
  p: { tags: [prod], networks: { s: { interface: eth1, ipv4: 192.0.2.10+n/24 } } }
hosts:
  gs[1:9]: { profile: p }
`;

const load = (overlays: Record<string, string>, paths = Object.keys(overlays)) =>
  loadConfig(["base.yaml"], { cwd: folderWith({ "base.yaml": BASE, ...overlays }), overlays: paths });

const mistakesOf = (loading: Promise<unknown>) =>
  loading.then(
    () => [],
    (error: HostformError) => error.diagnostics.map(({ code, position }) => [code, position?.file]),
  );

test("an overlay merges mappings by key, replaces lists and secrets, and drops what is null", async () => {
  const config = await load({
    "site/staging.yaml": `
engine: { url: https://staging.example.com, password: { file: password } }
allow: []
dataCenters: { d: { networks: { v1: { vlan: 101 }, "v[2:3]": null } } }
profiles: { p: { tags: [staging], networks: { s: { ipv4: 198.51.100.10+n/24 } } } }
hosts: { "gs[1:9]": null, "gs[1:2]": { profile: p } }`,
  });
  expect(config.engine).toEqual({
    url: "https://staging.example.com",
    username: "admin@internal",
    password: { file: "site/password" },
  });
  expect(config.desired).toMatchObject({
    allow: [],
    dataCenters: [{ networks: [{ name: "v1", vlan: 101, mtu: 9000 }] }],
    hosts: [
      { name: "gs1", tags: ["staging"], networks: [{ interface: "eth1", ipv4: { address: "198.51.100.11" } }] },
      { name: "gs2" },
    ],
  });
});

test("the later overlay wins, and render names the file of each value", async () => {
  const config = await load({
    "a.yaml": "profiles: { p: { comment: a, tags: [a] } }",
    "b.yaml": "profiles: { p: { comment: b } }",
  });
  const files = [...(config.render?.({ host: "gs1" }) ?? [])].map(({ path, position }) => [path.at(-1), position.file]);
  expect(Object.fromEntries(files)).toEqual({
    comment: "b.yaml",
    tags: "a.yaml",
    interface: "base.yaml",
    ipv4: "base.yaml",
  });
  expect(config.files).toEqual(["base.yaml", "a.yaml", "b.yaml"]);
});

test.each([
  ["hosts: { gs1: null }", "nothing-to-drop"],
  ["allow:", "missing-value"],
  ["engine: { urll: x }", "unknown-key"],
  ["hosts: { gs1: { powerManagement: { agents: [{ type: ipmilan }] } } }", "missing-key"],
])("the overlay %s is refused in its own file", async (text, code) => {
  expect(await mistakesOf(load({ "o.yaml": text }))).toEqual([[code, "o.yaml"]]);
});

test("the files of one overlay add up as those of -f do", async () => {
  const files = { "o/a.yaml": "hosts: { x: {} }", "o/b.yaml": "hosts: { x: {} }" };
  expect(await mistakesOf(load(files, ["o"]))).toEqual([["declared-twice", "o/b.yaml"]]);
});

test("a file cannot lie over itself", async () => {
  expect(await mistakesOf(load({}, ["./base.yaml"]))).toEqual([["usage", undefined]]);
});
