/** Each version boundary, on the release tag before it and on its own. */
import { expect, test } from "vitest";
import { capabilitiesOf } from "../../src/engine/capabilities.js";
import { blankDefinitions } from "../../src/engine/definitions/capabilities.js";
import { offers } from "../../src/kinds/kind.js";
import { network } from "../../src/kinds/network.js";
import { vnicProfile } from "../../src/kinds/vnic-profile.js";
import { releaseOf } from "../../src/model/boundaries.js";
import { mockEngine } from "./mock-engine.js";
import { sampleHost } from "./sample-host.js";

/** All that follows from a release, for a cluster of its own level. */
function traitsOf(product: string, level = product.slice(0, 3), apiVersion: 3 | 4 = product < "4" ? 3 : 4) {
  const release = releaseOf(apiVersion, product);
  const fields = [network, vnicProfile].flatMap((kind) =>
    Object.entries(kind.fields).map(([key, field]) => [`${kind.name}.${key}`, offers(release, field)]),
  );
  return {
    ...capabilitiesOf({ ...release, apiVersion }, level),
    ...blankDefinitions(release, apiVersion).capabilities,
    ...Object.fromEntries(fields),
  };
}

test.each([
  ["3.3.5", "3.4.0", "labels network.label"],
  ["3.4.4", "3.5.0", "properties kdump dottedNics resetsMtu refreshesNonOperational vnicProfile.qos"],
  [
    "3.5.8",
    "3.6.0",
    "attachments clearsGlusterRole upgradesHosts refreshAction managementRole dashedNames lowGlusterLevels logsAgentFailures network.qos",
  ],
  ["3.6.0.3", "3.6.1", "vnicProfile.passThrough"],
  ["3.6.13.5", "4.0.0", "ipv6 guardsUnmanagedNetworks editsUnderVms vnicProfile.filter"],
  ["4.0.0", "4.0.0.1", "hostedEngine"],
  ["4.0.0.6", "4.0.1", "kernelParameters"],
  ["4.0.5.5", "4.0.6", "glusterRole"],
  ["4.0.7.5", "4.1.0", "checksForUpdates checksGlusterQuorum reportsLacp vnicProfile.migratable"],
  ["4.1.3.5", "4.1.4", "sharedVlans"],
  ["4.1.5.2", "4.1.6", "freeNames"],
  ["4.1.6", "4.1.6.1", "lldp freeProfileNames"],
  ["4.1.7.6", "4.1.8", "fenceStatus"],
  ["4.1.11.2", "4.2.0", "dns network.dns defaultRouteRole renamesProfile moveDropsAgents"],
  ["4.2.5.1", "4.2.5.2", "polyDhcpAutoconf"],
  ["4.2.8.9", "4.3.0", "freeBondNames"],
  ["4.3.0.4", "4.3.1", "installsWithoutActivating ipv6GatewayNeedsDefaultRoute"],
  ["4.3.6", "4.3.6.1", "clearsProfileQos"],
  ["4.3.11.4", "4.4.0", "runsNmstate refusesAutoconfOnNewHosts"],
  ["4.4.0.3", "4.4.1", "savesWithNetworkCall"],
  ["4.4.3.5", "4.4.3.6", "network.portIsolation bindsHostedEngine"],
  ["4.4.5.4", "4.4.5.5", "sshPublicKey rebootChoice"],
  ["4.5.0.6", "4.5.0.7", "enrollsSilentHosts"],
])("after %s, tag %s brings %s", (before, tag, names) => {
  const having = (release: string): string[] => names.split(" ").filter((name) => traitsOf(release)[name]);
  expect(having(before)).toEqual([]);
  expect(having(tag)).toEqual(names.split(" "));
});

test.each([
  ["fenceStatus", "3.5.8", true, "3.6.0", false],
  ["clearsGlusterRole", "4.0.5.5", true, "4.0.6", false],
  ["needsCpuType", "4.2.0.2", true, "4.2.1", false],
  ["managementDescription", "3.5.8", "Management Network", "3.6.0", "Default Management Network"],
])("%s changes after %s", (name, before, old, tag, next) => {
  expect([traitsOf(before)[name], traitsOf(tag)[name]]).toEqual([old, next]);
});

test.each([
  ["savesWithNetworkCall", "4.5.7", "4.2", "4.3"],
  ["lldp", "4.3.11.4", "4.1", "4.2"],
])("%s on %s needs more than level %s", (name, release, lower, level) => {
  expect([traitsOf(release, lower)[name], traitsOf(release, level)[name]]).toEqual([false, true]);
});

test("through API v3 a newer engine keeps its rules, and offers what the last of its predecessors did", () => {
  expect(traitsOf("4.3.11.4", "4.3", 3)).toMatchObject({
    sharedVlans: true,
    "vnicProfile.passThrough": true,
    clearsProfileQos: false,
    checksGlusterQuorum: false,
  });
});

test.each([
  ["4.2.6.1", false],
  ["4.2.6.2", true],
])("the fourth part is read from the full version: %s shows a running push: %s", async (release, isShown) => {
  const host = '<host id="a"><network_operation_in_progress>true</network_operation_in_progress></host>';
  const { engine } = await mockEngine(release, { "/hosts/a": host });
  expect(await engine.isChangingNetworks({ id: "a", name: "a" })).toBe(isShown);
});

test.each([
  ["4.2.8.9", 1],
  ["4.3.0", 0],
])("on %s, %i VM that migrates only on request holds its host", async (release, count) => {
  const policy = "<placement_policy><affinity>user_migratable</affinity></placement_policy>";
  const vms = `<vms><vm id="v"><name>db</name><host id="a"/>${policy}</vm></vms>`;
  const { engine } = await mockEngine(release, { "/vms": vms });
  expect(await engine.readPinnedVms()).toHaveLength(count);
});

test.each([
  ["4.0.7.5", false],
  ["4.1.0", true],
])("%s is asked to stop Gluster only if it checks the quorum first: %s", async (release, isAsked) => {
  const request = await (await sampleHost(release)).requestFor({ kind: "deactivate", stopGluster: true });
  expect(request.includes("stop_gluster_service")).toBe(isAsked);
});
