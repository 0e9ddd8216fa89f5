/** Scenarios that need several hosts, or definitions to edit. Each gets a new sandbox, and is judged as a step of the walk is. */
import assert from "node:assert/strict";
import { HostformError, importFleet, parseConfig, planFleet } from "../../../src/index.js";
import { macRange, newCluster } from "./definition-edits.js";
import { MANAGEMENT, newAttachment, newNetwork, newProfile } from "./fleet.js";
import { configOf, stepsOf } from "./judge.js";
import type { Script } from "./script.js";

export interface SandboxScenario {
  readonly name: string;
  run(script: Script): Promise<void>;
}

const ADDRESS = "198.18.1.11/24";
const BRIDGE_OPTIONS = { bridge_opts: "forward_delay=0" };

export const SANDBOX_SCENARIOS: readonly SandboxScenario[] = [
  {
    name: "a bond can be edited after it has left 802.3ad or ARP monitoring",
    async run(script) {
      const arp = { arp_interval: "1000", arp_ip_target: "198.18.1.254" };
      await script.setBond(4, { miimon: "100", lacp_rate: "1" });
      await script.setBond(1, { miimon: "100" });
      await script.setBond(1, arp);
      await script.setBond(4, { miimon: "100" });
      await script.setBond(4, { miimon: "50" });
    },
  },
  {
    name: "bond options that a host keeps return to their defaults",
    async run(script) {
      await script.setBond(4, { miimon: "100", lacp_rate: "1", ad_select: "1" });
      await script.setBond(4, { miimon: "100" });
      await script.setBond(1, { miimon: "80", downdelay: "160", fail_over_mac: "1" });
      await script.setBond(1, { miimon: "100" });
    },
  },
  {
    name: "two hosts are drained, changed and activated in turn",
    async run(script) {
      await script.attach("storage", { vlan: 3901 }, { ipv4: ADDRESS });
      await script.drain(({ host, nics, other, otherNics }) => {
        host.networks.storage = newAttachment(nics[1] ?? "", { ipv4: ADDRESS });
        other.networks.storage = newAttachment(otherNics[1] ?? "");
      });
    },
  },
  {
    name: "a bond that could never come up is refused",
    async run(script) {
      await script.refuse(({ host, nics }) => {
        host.bonds.bond0 = { slaves: nics.slice(0, 2), mode: 4, options: { miimon: "100", min_links: "3" } };
      });
    },
  },
  {
    name: "a host that moves to another data center takes on that one's VLAN",
    async run(script) {
      await script.attach("storage", { vlan: 3901 }, { ipv4: ADDRESS });
      await script.converge(({ fleet, cluster }) => {
        const dataCenter = `${script.sandbox.name}-b`;
        const networks = { storage: newNetwork({ vlan: 3902 }) };
        fleet.dataCenters[dataCenter] = { networks };
        fleet.clusters[dataCenter] = { ...cluster, dataCenter };
      });
      await script.converge(({ host }) => {
        host.cluster = `${script.sandbox.name}-b`;
      });
    },
  },
  {
    name: "a host moves and drops a network that has another name on the machine",
    async run(script) {
      await script.attach("rack [4]", { vlan: 3901 });
      await script.converge(({ fleet, host }) => {
        host.cluster = `${script.sandbox.name}-b`;
        fleet.clusters[host.cluster] = newCluster(fleet, script.sandbox);
        delete host.networks["rack [4]"];
      });
    },
  },
  {
    name: "a replacement that would be refused afterwards is refused before the removal",
    async run(script) {
      const { site, hosts } = script.sandbox;
      const name = hosts[0]?.name ?? "";
      const host = { unlisted: "keep", ssh: { authentication: "publickey" }, networks: {} };
      const plan = () => planFleet(configOf({ hosts: { [name]: host } }), site.engine, { replace: [name] });
      // Neither plan is applied.
      await plan();
      host.networks = { [MANAGEMENT]: { ipv4: ADDRESS } };
      await assert.rejects(plan(), HostformError, "The plan was not refused.");
    },
  },
  {
    name: "edits that are valid only together are made in one apply",
    async run(script) {
      await script.attach("untagged", {});
      await script.attach("first", { vlan: 3901 });
      await script.attach("second", { vlan: 3902 });
      await script.converge(({ network }) => {
        for (const name of ["untagged", "first", "second"]) network(name).mtu = 9000;
      });
      await script.converge(({ network }) => {
        network("first").vlan = 3902;
        network("second").vlan = 3903;
      });
    },
  },
  {
    name: "one address for hosts of two clusters is refused",
    async run(script) {
      await script.attach("storage", { vlan: 3901 });
      await script.converge(({ fleet, cluster, other }) => {
        other.cluster = `${script.sandbox.name}-b`;
        fleet.clusters[other.cluster] = cluster;
      });
      await script.refuse(({ host, nics, other, otherNics }) => {
        host.networks.storage = newAttachment(nics[0] ?? "", { ipv4: ADDRESS });
        other.networks.storage = newAttachment(otherNics[0] ?? "", { ipv4: ADDRESS });
      });
    },
  },
  {
    name: "what the engine would refuse in mid-apply is refused by the plan",
    async run(script) {
      await script.attach("guests", { vlan: 3901, vm: true }, { properties: BRIDGE_OPTIONS });
      await script.refuse(({ network }) => Object.assign(network("guests"), { vm: false }));
      await script.refuse(({ network }) => Object.assign(network("guests"), { description: "x".repeat(4001) }));
      await script.refuse(({ attachment }) => attachment(MANAGEMENT).dns.push("198.18.0.53", "198.18.0.53"));
    },
  },
  {
    name: "a key is judged together with those that the file leaves out",
    async run(script) {
      const vnicProfiles = { direct: newProfile({ passThrough: true }) };
      await script.attach("guests", { vm: true, vnicProfiles });
      await script.converge(({ network }) => {
        network("guests").vnicProfiles.direct = newProfile({ passThrough: true, migratable: false });
      });
    },
  },
  {
    name: "a labelled network with a comma in its name comes, is imported and leaves one cluster",
    async run(script) {
      const { site, name } = script.sandbox;
      await script.converge(({ networks, cluster, host, nics }) => {
        networks["a, b"] = newNetwork({ vlan: 3901, label: "red" });
        cluster.networks["a, b"] = { required: false };
        host.labels[nics[0] ?? ""] = ["red"];
      });
      const imported = await importFleet(site.engine, { clusters: [name], definitions: true });
      const steps = stepsOf(await planFleet(parseConfig(imported), site.engine));
      assert(steps.length === 0, `The imported file plans: ${steps.join("; ")}.`);
      await script.converge(({ cluster }) => delete cluster.networks["a, b"]);
    },
  },
  {
    name: "a MAC pool is made, used, edited and removed",
    async run(script) {
      const { sandbox } = script;
      const name = `${sandbox.name} a, b`;
      const cluster = `${sandbox.name}-b`;
      const pool = { description: "", allowDuplicates: false, ranges: [macRange(sandbox, 10)] };
      await script.converge(({ fleet }) => {
        fleet.macPools[name] = pool;
        fleet.clusters[cluster] = { ...newCluster(fleet, sandbox), macPool: name };
      });
      await script.converge(({ fleet }) => {
        const ranges = [macRange(sandbox, 10, "0f"), macRange(sandbox, 11)];
        fleet.macPools[name] = { description: "lab <1>", allowDuplicates: true, ranges };
      });
      await script.refuse(({ fleet }) => Object.assign(fleet.macPools, { [sandbox.name]: pool }));
      await script.refuse(({ fleet }) => delete fleet.macPools[name]);
      await script.converge(({ fleet }) => {
        fleet.clusters[cluster] = newCluster(fleet, sandbox);
        delete fleet.macPools[name];
      });
    },
  },
];
