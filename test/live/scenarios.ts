/** Each scenario starts from the host as it was found, and need not tidy up. */

import assert from "node:assert/strict";
import {
  applyPlan,
  detectDrift,
  HostformError,
  importFleet,
  parseConfig,
  planFleet,
  StalePlanError,
} from "../../src/index.js";
import { text } from "./api.js";
import { type Bench, expectDevice, Skip } from "./bench.js";
import { differences } from "./host-state.js";
import { SETTINGS_SCENARIO } from "./settings-scenarios.js";

export interface Scenario {
  readonly name: string;
  run(bench: Bench): Promise<void>;
}

/** From the range that is set aside for tests of network devices. No gateway is ever set. */
const address = (subnet: number, last = 11): string => `198.18.${subnet}.${last}`;
const declaredIp = (subnet: number, last?: number): string => `${address(subnet, last)}/24`;
const reportedIp = (subnet: number, last?: number): string => `${address(subnet, last)}/255.255.255.0`;

/** Changes the bench's bond, and checks the options that it then reports. */
async function expectOptions(bench: Bench, bond: object, options: Record<string, string | undefined>): Promise<void> {
  expectDevice(await bench.converge({ bonds: { [bench.bond]: bond } }), bench.bond, { options });
}

export const SCENARIOS: readonly Scenario[] = [
  {
    name: "an import plans to nothing",
    async run({ site: { engine }, host }) {
      const config = parseConfig(await importFleet(engine, { targets: [host.name] }));
      assert(config.desired.hosts.length === 1, "The import does not hold the host.");
      assert((await planFleet(config, engine)).hosts.length === 0, "The imported file plans a change.");
    },
  },
  {
    name: "a missing NIC is refused by the plan",
    async run(bench) {
      const bonds = { [bench.bond]: { slaves: [...bench.nics(1), "nosuchnic0"] } };
      await assert.rejects(bench.plan({ bonds }), HostformError, "The plan was not refused.");
    },
  },
  {
    name: "a network is attached, readdressed and detached",
    async run(bench) {
      const [[nic = ""], { id, name }] = [bench.nics(1), bench.network("untagged")];
      const declare = (network: unknown) => bench.converge({ networks: { [name]: network } });
      expectDevice(await declare({ interface: nic, ipv4: declaredIp(1) }), nic, { network: id, ipv4: reportedIp(1) });
      expectDevice(await declare({ ipv4: declaredIp(1, 12) }), nic, { network: id, ipv4: reportedIp(1, 12) });
      expectDevice(await declare("absent"), nic, { network: "", ipv4: "none" });
    },
  },
  {
    name: "a tagged network moves with its address",
    async run(bench) {
      const [[from, to], { id, name, vlan }] = [bench.nics(2), bench.network("tagged")];
      await bench.converge({ networks: { [name]: { interface: from, ipv4: declaredIp(2) } } });
      const state = await bench.converge({ networks: { [name]: { interface: to } } });
      expectDevice(state, `${to}.${vlan}`, { network: id, ipv4: reportedIp(2) });
      assert(!state.devices[`${from}.${vlan}`], "The old VLAN device is still there.");
    },
  },
  {
    name: "an IPv6 address joins an IPv4 address",
    async run(bench) {
      if (bench.site.api.version === 3) throw new Skip("API v3 has no IPv6");
      const [[nic = ""], { name }] = [bench.nics(1), bench.network("untagged")];
      await bench.converge({ networks: { [name]: { interface: nic, ipv4: declaredIp(1) } } });
      const state = await bench.converge({ networks: { [name]: { ipv6: "2001:2::11/64" } } });
      expectDevice(state, nic, { ipv4: reportedIp(1), ipv6: "2001:2::11/64" });
    },
  },
  {
    name: "two networks move onto a new bond",
    async run(bench) {
      const [slaves, untagged, tagged] = [bench.nics(2), bench.network("untagged"), bench.network("tagged")];
      const on = (device?: string) => ({
        [untagged.name]: { interface: device, ipv4: declaredIp(1) },
        [tagged.name]: { interface: device, ipv4: declaredIp(2) },
      });
      const { bond } = bench;
      await bench.converge({ networks: on(slaves[0]) });
      const state = await bench.converge({ bonds: { [bond]: { slaves, mode: "active-backup" } }, networks: on(bond) });
      expectDevice(state, bond, { slaves: slaves.toSorted(), network: untagged.id, ipv4: reportedIp(1) });
      expectDevice(state, `${bond}.${tagged.vlan}`, { network: tagged.id, ipv4: reportedIp(2) });
    },
  },
  {
    name: "a bond gains a slave and loses another",
    async run(bench) {
      const nics = bench.nics(3);
      for (const slaves of [nics.slice(0, 2), nics, nics.slice(1)]) {
        const state = await bench.converge({ bonds: { [bench.bond]: { slaves, mode: "active-backup" } } });
        expectDevice(state, bench.bond, { slaves: slaves.toSorted() });
      }
    },
  },
  {
    name: "bond options are set and removed, and the mode changes",
    async run(bench) {
      const options = { miimon: 50, updelay: 200, lacp_rate: "fast" };
      const slaves = bench.nics(2);
      await expectOptions(bench, { slaves, mode: "802.3ad", options }, { mode: "4", updelay: "200", lacp_rate: "1" });
      await expectOptions(bench, { options: { updelay: "absent" } }, { updelay: undefined, lacp_rate: "1" });
      await expectOptions(bench, { mode: "active-backup" }, { mode: "1", miimon: "50" });
    },
  },
  {
    name: "a bond's primary is removed",
    async run(bench) {
      const slaves = bench.nics(2);
      const [primary] = slaves;
      await expectOptions(bench, { slaves, mode: "active-backup", options: { primary } }, { primary });
      await expectOptions(bench, { options: { primary: "absent" } }, { primary: undefined });
    },
  },
  {
    name: "a bond switches to ARP monitoring and back",
    async run(bench) {
      const arp = { arp_interval: "1000", arp_ip_target: address(1, 254) };
      await expectOptions(bench, { slaves: bench.nics(2), mode: "active-backup" }, { miimon: "100" });
      await expectOptions(bench, { options: arp }, { ...arp, miimon: undefined });
      await expectOptions(bench, { options: { arp_interval: 0 } }, { miimon: "100", arp_interval: undefined });
    },
  },
  {
    name: "a comment and a tag are set, and drift is found and repaired",
    async run(bench) {
      const { site, host } = bench;
      const declared = { comment: "hostform <live> & test", tags: [...host.found.tags, site.tag] };
      const drifted = async () => (await detectDrift(bench.config(declared), site.engine)).summary.drifted;
      const state = await bench.converge(declared);
      assert(state.comment === declared.comment, `The comment is "${state.comment}".`);
      const tags = await site.api.list(`/hosts/${host.id}/tags`, "tag");
      const tag = tags.find((one) => text(one, "name") === site.tag);
      assert(tag, "The host lacks the tag.");
      assert((await drifted()) === 0, "Drift was found where there is none.");
      await site.api.send("DELETE", `/hosts/${host.id}/tags/${text(tag, "id")}`);
      assert((await drifted()) === 1, "The loss of the tag was not found.");
      assert(differences(state, await bench.converge(declared)).length === 0, "The tag was not put back.");
    },
  },
  {
    name: "a network is defined, attached, edited on its host and removed",
    async run(bench) {
      const [[nic], { name, vlan, cluster, dataCenter }] = [bench.nics(1), await bench.newNetwork()];
      const { api } = bench.site;
      const defined = (network: unknown) => ({ dataCenters: { [dataCenter]: { networks: { [name]: network } } } });
      const listed = async () => (await api.search("networks", "network")).find((one) => text(one, "name") === name);

      const assigned = { ...defined({ vlan, vm: false }), clusters: { [cluster]: { networks: { [name]: {} } } } };
      const state = await bench.converge({ networks: { [name]: { interface: nic, ipv4: declaredIp(3) } } }, assigned);
      expectDevice(state, `${nic}.${vlan}`, { network: text(await listed(), "id"), ipv4: reportedIp(3) });

      await bench.converge({}, defined({ mtu: 1400 }));
      const device = (await api.list(`/hosts/${bench.host.id}/nics`, "host_nic")).find(
        (one) => text(one, "name") === `${nic}.${vlan}`,
      );
      assert(text(device, "mtu") === "1400", `The host runs MTU ${text(device, "mtu")}.`);

      assert(
        !(await bench.converge({}, defined("absent"))).devices[`${nic}.${vlan}`],
        "The host still has the network.",
      );
      assert(!(await listed()), "The engine still has the network.");
    },
  },
  {
    name: "an edit of a network keeps the address that its host was last given",
    async run(bench) {
      const [nic] = bench.nics(1);
      const { name, vlan, cluster, dataCenter } = await bench.newNetwork();
      const defined = (network: unknown) => ({ dataCenters: { [dataCenter]: { networks: { [name]: network } } } });
      const assigned = { ...defined({ vlan, vm: false }), clusters: { [cluster]: { networks: { [name]: {} } } } };
      await bench.converge({ networks: { [name]: { interface: nic, ipv4: declaredIp(3) } } }, assigned);
      await bench.converge({ networks: { [name]: { ipv4: declaredIp(3, 12) } } });
      const state = await bench.converge({}, defined({ mtu: 1400 }));
      expectDevice(state, `${nic}.${vlan}`, { ipv4: reportedIp(3, 12), mtu: "1400" });
    },
  },
  {
    name: "a network's last custom property is removed",
    async run(bench) {
      if (bench.site.engine.info.version.startsWith("3.4")) throw new Skip("engine 3.4 has no custom properties");
      const [nic] = bench.nics(1);
      const { name, vlan, cluster, dataCenter } = await bench.newNetwork();
      const file = {
        dataCenters: { [dataCenter]: { networks: { [name]: { vlan, vm: true } } } },
        clusters: { [cluster]: { networks: { [name]: {} } } },
      };
      const steps: Record<string, string>[] = [{ bridge_opts: "forward_delay=0" }, {}];
      for (const properties of steps) {
        const state = await bench.converge({ networks: { [name]: { interface: nic, properties } } }, file);
        expectDevice(state, `${nic}.${vlan}`, { properties });
      }
    },
  },
  {
    name: "an LACP bond passes its checks, or the previous layout comes back",
    async run(bench) {
      const [slaves, { id, name }] = [bench.nics(2), bench.network("untagged")];
      const declared = {
        bonds: { [bench.bond]: { slaves, mode: "802.3ad" } },
        networks: { [name]: { interface: bench.bond } },
      };
      const [outcome] = (await bench.attempt(declared, { rollout: {} })).hosts;
      const state = await bench.read();
      if (outcome?.outcome === "changed") return expectDevice(state, bench.bond, { network: id });
      assert(outcome?.code === "link-fault", `The apply failed: ${outcome?.reason}`);
      assert(differences(bench.host.found, state).length === 0, `The layout is not back. ${outcome?.leftAs}`);
    },
  },
  {
    name: "of two applies at once, one waits for the lock and finds its plan stale",
    async run(bench) {
      const { api, engine, applyOptions } = bench.site;
      const plans = [await bench.plan({ comment: "hostform first" }), await bench.plan({ comment: "hostform second" })];
      const ends = await Promise.allSettled(plans.map((plan) => applyPlan(plan, engine, applyOptions)));
      if (ends.some((end) => end.status === "fulfilled" && end.value.warnings.length > 0))
        throw new Skip("needs the right to tag");
      const stale = ends.filter((end) => end.status === "rejected" && end.reason instanceof StalePlanError);
      assert(stale.length === 1, `${stale.length} of the two plans were found stale.`);
      const tags = (await api.list("/tags", "tag")).map((one) => text(one, "name"));
      assert(!tags.some((tag) => tag.startsWith("hostform-lock")), "A lock is left.");
    },
  },
  SETTINGS_SCENARIO,
];
