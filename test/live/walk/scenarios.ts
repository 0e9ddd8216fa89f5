import { macRange, newCluster } from "./definition-edits.js";
import { newAttachment } from "./fleet.js";
import type { Script } from "./script.js";

export interface SandboxScenario {
  readonly name: string;
  run(script: Script): Promise<void>;
}

const ADDRESS = "198.18.1.11/24";

export const SANDBOX_SCENARIOS: readonly SandboxScenario[] = [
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
