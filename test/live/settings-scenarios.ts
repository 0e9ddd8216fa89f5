/** The fields of a cluster and a data center, tried on ones without hosts that each scenario makes and removes. */
import assert from "node:assert/strict";
import { randomInt } from "node:crypto";
import { applyPlan, HostformError, type PlanOptions, parseConfig, planFleet } from "../../src/index.js";
import { text, type Xml } from "./api.js";
import { type Bench, type Site, Skip } from "./bench.js";
import { PREFIX } from "./networks.js";

/** What is declared, and the only elements of the engine's answer that it may change. */
type Edit = readonly [declared: object, elements: RegExp];

/** Each leaves its field off the default, so that a later edit which resets it is seen. */
const CLUSTER_EDITS: readonly Edit[] = [
  [{ memory: { hugePages: false } }, /transparent_hugepages/],
  [{ fencing: { enabled: false } }, /fencing_policy\/enabled/],
  [{ fencing: { connectivityThreshold: 25 } }, /broken\/threshold/],
  [{ fencing: { skipIfConnectivityBroken: true } }, /broken\/enabled/],
  [{ fencing: { skipIfBricksUp: true } }, /bricks_up/],
  [{ fencing: { skipIfQuorumNotMet: true } }, /quorum_not_met/],
  [{ fencing: { skipIfStorageActive: true } }, /sd_active/],
  [{ memory: { overcommit: 90 } }, /percent/],
  [{ memory: { ksmAcrossNodes: false } }, /merge_across_nodes/],
  [{ memory: { ksm: false } }, /ksm\/enabled/],
  [{ memory: { ballooning: false } }, /ballooning/],
  [{ migration: { policy: "post-copy" } }, /migration\/policy/],
  [{ migration: { bandwidth: 500 } }, /bandwidth/],
  [{ migration: { autoConverge: true } }, /auto_converge/],
  [{ migration: { compressed: false } }, /compressed/],
  [{ migration: { encrypted: true } }, /migration\/encrypted/],
  [{ migration: { parallel: 4 } }, /parallel_migrations/],
  [{ scheduling: { policy: "power_saving" } }, /scheduling_policy/],
  [{ scheduling: { properties: { LowUtilization: 10 } } }, /LowUtilization|thresholds/],
  [{ onHostError: "do_not_migrate" }, /on_error/],
  [{ firewall: "iptables" }, /firewall_type/],
  [{ switchType: "ovs" }, /switch_type/],
  [{ description: "<live> & tést" }, /description/],
  [{ comment: "live" }, /comment/],
  [{ scheduling: { policy: "evenly_distributed" } }, /scheduling_policy/],
  [{ migration: { policy: "none", bandwidth: "auto" } }, /migration\/(policy|bandwidth)/],
];

const DATA_CENTER_EDITS: readonly Edit[] = [
  [{ quota: "audit" }, /quota_mode/],
  [{ local: true }, /local|storage_type/],
  [{ description: "<live> & test" }, /description/],
  [{ comment: "tést" }, /comment/],
];

/** Such as `/ksm/enabled=true`. A pair of name and value goes by its name, since engines list those in any order. */
function leavesOf(xml: Xml, path = ""): string[] {
  if (typeof xml !== "object") return [`${path}=${xml}`];
  if (Array.isArray(xml)) return xml.flatMap((item) => leavesOf(item, path));
  if (path.endsWith("/property")) return [`${path}/${text(xml, "name")}=${text(xml, "value")}`];
  return Object.entries(xml).flatMap(([name, inner]) => leavesOf(inner, `${path}/${name}`));
}

class Trial {
  readonly name = `${PREFIX}${randomInt(1e5, 1e6)}`;

  constructor(readonly site: Site) {}

  async #find(collection: string, item: string): Promise<Xml> {
    return (await this.site.api.search(collection, item)).find((one) => text(one, "name") === this.name);
  }

  async #read(): Promise<string[]> {
    const cluster = await this.#find("clusters", "cluster");
    return leavesOf({ cluster, dataCenter: await this.#find("datacenters", "data_center") });
  }

  /** False when the engine lacks a declared field, or has its value already. */
  async converge(dataCenter: object, cluster: object, options?: PlanOptions): Promise<boolean> {
    const { engine, applyOptions } = this.site;
    const { name } = this;
    const file = {
      version: 1,
      dataCenters: { [name]: dataCenter },
      clusters: { [name]: { dataCenter: name, ...cluster } },
    };
    const config = parseConfig(JSON.stringify(file));
    const plan = await planFleet(config, engine, options).catch((error) => {
      if (!(error instanceof HostformError && error.diagnostics[0]?.code === "unsupported-by-engine")) throw error;
    });
    if (!plan?.definitions?.length) return false;
    const {
      ok,
      definitions = [],
      warnings,
    } = await applyPlan(plan, engine, { ...applyOptions, allow: ["raise-level"] });
    assert(ok, `The apply failed: ${definitions.flatMap(({ reason }) => reason ?? []).join(" ")}`);
    assert(!warnings.some((warning) => warning.includes("More changed")), warnings.join(" "));
    assert(!(await planFleet(config, engine, options)).definitions?.length, "A second plan is not empty.");
    return true;
  }

  async expectOnly(elements: RegExp, edit: () => Promise<boolean>): Promise<void> {
    const before = await this.#read();
    if (!(await edit())) return;
    const after = await this.#read();
    const changed = [...before.filter((one) => !after.includes(one)), ...after.filter((one) => !before.includes(one))];
    const strays = changed.filter((leaf) => !elements.test(leaf));
    assert(changed.length > 0, `Nothing changed for ${elements.source}.`);
    assert(strays.length === 0, `More changed than ${elements.source}: ${strays.join("; ")}.`);
  }

  async remove(): Promise<void> {
    for (const [collection, item] of Object.entries({ clusters: "cluster", datacenters: "data_center" })) {
      const id = text(await this.#find(collection, item), "id");
      if (id) await this.site.api.send("DELETE", `/${collection}/${id}`);
    }
  }
}

async function tryEveryField(trial: Trial): Promise<void> {
  const { newestLevel: level } = await trial.site.engine.readDefinitions();
  const [major, minor = 0] = level.split(".").map(Number);
  const older = minor > 0 ? `${major}.${minor - 1}` : "3.6";
  await trial.converge({}, { level: older, cpuType: "Intel Nehalem Family" }).catch((error) => {
    throw /not authorized/.test(error.message) ? new Skip("needs the right to create data centers") : error;
  });
  for (const [declared, elements] of CLUSTER_EDITS)
    await trial.expectOnly(elements, () => trial.converge({}, declared));
  for (const [declared, elements] of DATA_CENTER_EDITS)
    await trial.expectOnly(elements, () => trial.converge(declared, {}));
  assert(await trial.converge({}, { permissions: [{ role: "UserRole", group: "Everyone" }] }), "No role was granted.");

  const upgrade = { upgradeClusters: [trial.name] };
  await trial.expectOnly(/version|storage_format|cpu\/(type|id)/, async () => {
    assert(
      await trial.converge({ level }, { level, cpuType: "Intel Westmere Family" }, upgrade),
      "Nothing was upgraded.",
    );
    return true;
  });
}

export const SETTINGS_SCENARIO = {
  name: "each setting of a cluster and a data center, and an upgrade, changes nothing else",
  async run({ site }: Bench): Promise<void> {
    const trial = new Trial(site);
    try {
      await tryEveryField(trial);
    } finally {
      await trial.remove();
    }
  },
};
