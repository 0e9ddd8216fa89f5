import { expect, test } from "vitest";
import { parseConfig } from "../../src/config/parse-config.js";
import { errorsOf } from "./support.js";

const network = (entry: string): string => `version: 1\ndataCenters:\n  dc:\n    networks:\n      ${entry}\n`;
const cluster = (entry: string): string => `${network("old: absent")}clusters:\n  c: ${entry}\n`;
const vnic = (entry: string): string => network(`n: { vnicProfiles: { p: { ${entry} } } }`);

test.each([
  [network("n: { vlan: 4095 }"), /^5:18 .*0 to 4094, or none/],
  [network("n: { mtu: 67 }"), /^5:17 An MTU of 67/],
  [network("Bond7: {}"), /^5:7 .*starts with "bond"/],
  [network("n: { vm: false, stp: true }"), /^5:28 .*cannot have stp/],
  [network("n: { vm: false, portIsolation: true }"), /cannot have portIsolation/],
  [network("n: { vm: false, vnicProfiles: { p: {}, q: absent } }"), /cannot have the vNIC profile p/],
  [network("a: { renamedFrom: x }\n      b: { renamedFrom: x }"), /^6:25 Both a and b/],
  [vnic("passThrough: true, portMirroring: true, qos: none"), /excludes portMirroring/],
  [vnic("passThrough: true, qos: gold"), /excludes qos/],
  [vnic("passThrough: true, filter: clean-traffic"), /excludes filter/],
  [vnic("migratable: false, passThrough: false"), /always migratable/],
  [cluster("{ dataCenter: dc, networks: { old: {} } }"), /^7:36 old is assigned to c/],
  [cluster("{ roles: { display: old } }"), /absent from the data center dc.*write dataCenter/],
  [cluster("{ networks: { n: absent }, roles: { display: n } }"), /absent from the cluster c/],
  [cluster("{ networks: { n: { required: false } }, roles: { management: n } }"), /always required/],
  [cluster("{ services: [] }"), /a list of virt, gluster or both/],
  [cluster("absent"), /Write \{ state: absent \}/],
  [`${network("n: {}")}---\n${network("n: {}")}`, /^11:7 The network "n" is declared twice, first at f.yaml:5:7/],
  [`${cluster("{}")}---\nclusters: { c: {} }`, /^9:13 The cluster "c" is declared twice, first at f.yaml:7:3/],
  ["version: 1\nrollout: { settle: soon }", /a duration such as 90s/],
])("mistake %# is reported once, at its line", (text, error) => {
  expect(errorsOf(text)).toEqual([expect.stringMatching(error)]);
});

test("a namesake in another data center is not absent", () => {
  expect(errorsOf(cluster("{ dataCenter: other, networks: { old: {} } }"))).toEqual([]);
});

test("the networks of a data center add up across documents, and keep their places", () => {
  const config = parseConfig(`${cluster("{ roles: { display: n } }")}---\n${network("n: { vlan: 7 }")}`);
  const networks = [
    { name: "old", absent: true },
    { name: "n", vlan: 7 },
  ];
  expect(config.desired.dataCenters).toEqual([{ name: "dc", networks }]);
  expect(config.locate(["dataCenters", "dc", "networks", "n", "vlan"]).position).toMatchObject({ line: 13 });
  expect(config.locate(["clusters", "c", "roles", "display"]).position).toMatchObject({ line: 7, column: 17 });
});

test.each([
  ["90", 90_000],
  ["90s", 90_000],
  ["1.5m", 90_000],
  ["250ms", 250],
])("settle: %s", (text, settleMs) => {
  expect(parseConfig(`version: 1\nrollout: { settle: ${text} }`).desired.settleMs).toBe(settleMs);
});

test("what is not written is left out", () => {
  expect(Object.keys(parseConfig("version: 1").desired)).toEqual(["hosts", "maxUnavailable", "allow", "prune"]);
});
