/** Every field of every kind: it is set, changes nothing else, drifts, and is imported. A new row is tested by itself. */

import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { pathOf } from "../../scripts/generated.js";
import { cluster } from "../../src/kinds/cluster.js";
import { dataCenter } from "../../src/kinds/data-center.js";
import { defaultOf, type Field, keyPath } from "../../src/kinds/field.js";
import { KINDS } from "../../src/kinds/index.js";
import { type Kind, offers } from "../../src/kinds/kind.js";
import type { Release } from "../../src/model/definitions/current.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import { importedFrom } from "../import/round-trip.js";
import { ENGINES, type Lab, startLab } from "../support/lab.js";

interface Sample {
  /** As a file has it, and as import writes it. */
  readonly value: unknown;
  /** The other keys that the value needs. */
  readonly beside?: object;
  /** An existing definition cannot get it. */
  readonly onlyNew?: true;
}

const range = (start: string) => ({ from: `${start}:00:00:00`, to: `${start}:00:00:ff` });

/** For the fields whose schema does not give a value that the engine takes. */
const SAMPLES: Record<string, Sample> = {
  "cluster.level": { value: "NEWEST" },
  "cluster.cpuType": { value: "Intel Westmere Family" },
  "cluster.services": { value: ["gluster"] },
  "cluster.macPool": { value: "spare" },
  "cluster.memory.overcommit": { value: 90 },
  "cluster.migration.policy": { value: "post-copy" },
  "cluster.scheduling.policy": { value: "power_saving" },
  "cluster.scheduling.properties": { value: { HighUtilization: 70 } },
  "dataCenter.level": { value: "NEWEST" },
  "macPool.ranges": { value: [range("56:6f:02"), range("56:6f:03")] },
  "network.mtu": { value: 9000 },
  "network.vm": { value: false },
  "network.portIsolation": { value: true, onlyNew: true },
  "network.dns": { value: ["2001:db8::53", "192.0.2.53"] },
  "network.qos": { value: "slow" },
  "network.label": { value: "red" },
  "vnicProfile.passThrough": { value: true, beside: { filter: "none" } },
  "vnicProfile.migratable": { value: false, beside: { filter: "none", passThrough: true } },
  "vnicProfile.filter": { value: "clean-traffic" },
  "vnicProfile.qos": { value: "gold" },
  "vnicProfile.properties": { value: { SecurityGroups: "6D5F3E2A-000A-400B-800C-00000000000D" } },
};

/** What a new definition of a kind must have. */
const LEAST: Record<string, object> = {
  cluster: { dataCenter: "Default", cpuType: "Intel Nehalem Family" },
  macPool: { ranges: [range("56:6f:01")] },
};

const fleetFor = (engine: string): FleetDescription => ({
  hostCount: 0,
  ...(engine >= "3.6" && {
    macPools: { spare: { ranges: [range("56:6f:04")] } },
    qos: { slow: { type: "hostnetwork" }, gold: { type: "network" } },
  }),
});

function sampleOf(id: string, field: Field, release: Release): Sample {
  const usual = defaultOf(field, release);
  const schema: { type?: unknown; maximum?: number; enum?: unknown[]; $ref?: string } = field.codec.schema;
  if (SAMPLES[id]) return SAMPLES[id];
  if ([schema.type].flat().includes("boolean")) return { value: usual !== true };
  if (schema.maximum !== undefined) return { value: schema.maximum };
  if (schema.enum) return { value: schema.enum.find((word) => word !== usual) };
  if (schema.$ref?.endsWith("/text")) return { value: 'R&D: <"a">, none' };
  throw new Error(`Add a sample for ${id}.`);
}

/** The keys that lead to the definition under test. Its data center and network exist. */
function keysTo(kind: Kind): string[] {
  const above = ["Default", "vm100"];
  const keys = keyPath(pathOf(kind)).slice(0, -1);
  return [...keys.map((key) => (key === "NAME" ? (above.shift() ?? "") : key)), "tried"];
}

const nested = (keys: readonly string[], value: unknown) => keys.reduceRight((inner, key) => ({ [key]: inner }), value);

const at = (data, keys: readonly string[]) => keys.reduce((inner, key) => inner?.[key], data);

function leavesOf(data: unknown, above = ""): string[] {
  if (typeof data !== "object" || data === null || Array.isArray(data)) return [`${above}=${JSON.stringify(data)}`];
  return Object.entries(data).flatMap(([key, inner]) => leavesOf(inner, `${above}/${key}`));
}

const imported = async ({ simulator }: Lab) => parse(await importedFrom(simulator, { definitions: true }));

function changedLeaves(before: unknown, after: unknown): string[] {
  const old = leavesOf(before);
  const next = leavesOf(after);
  return [...old.filter((one) => !next.includes(one)), ...next.filter((one) => !old.includes(one))];
}

// A storage domain needs a host and a server, so its rows have tests of their own.
const ROWS = KINDS.filter(({ name }) => name !== "storageDomain").flatMap((kind) =>
  Object.entries(kind.fields).map(([key, field]) => ({ id: `${kind.name}.${key}`, kind, key, field })),
);

describe.each(ENGINES)("engine $name", (setup) => {
  test.each(ROWS)("$id", async ({ id, kind, key, field }) => {
    const lab = await startLab(setup, fleetFor(setup.engine));
    const { release, newestLevel } = await lab.withEngine((engine) => engine.readDefinitions());
    const sample = sampleOf(id, field, release);
    const value = sample.value === "NEWEST" ? newestLevel : sample.value;
    const keys = keysTo(kind);
    const declared = nested(keys, { ...LEAST[kind.name], ...sample.beside, ...nested(keyPath(key), value) });
    if (!offers(release, kind) || !offers(release, field)) {
      expect(await lab.refusalCodes(declared)).toContain("unsupported-by-engine");
      return;
    }

    if (!field.createOnly && !sample.onlyNew) {
      await lab.converge(nested(keys, LEAST[kind.name] ?? {}));
      const before = await imported(lab);
      const { definitions = [] } = await lab.drift(declared);
      expect(definitions.flatMap(({ differences }) => differences.map((one) => one.field)).join()).toContain(key);
      await lab.converge(declared);
      const file = await imported(lab);
      const changed = changedLeaves(before, file);
      const mayChange = [keyPath(key).join("/"), ...Object.keys(sample.beside ?? {}), "migratable"];
      expect(changed.filter((leaf) => !mayChange.some((one) => leaf.includes(`/tried/${one}`)))).toEqual([]);
      expect(at(file, [...keys, ...keyPath(key)])).toEqual(value);
      if (!kind.removal) return;
      await lab.converge(nested(keys, kind.name === "cluster" ? { state: "absent" } : "absent"));
    }

    await lab.converge(declared);
    expect((await lab.drift(declared)).summary.drifted).toBe(0);
    expect(at(await imported(lab), [...keys, ...keyPath(key)])).toEqual(value);
  });

  // A reset shows only in a field that is not at its default. The way in tries earlier fields, and the way back later ones.
  test.each([cluster, dataCenter])("no field of a $noun resets another", async (kind) => {
    const lab = await startLab(setup, fleetFor(setup.engine));
    const { release } = await lab.withEngine((engine) => engine.readDefinitions());
    const rows = ROWS.filter(
      (row) => row.kind === kind && row.field.default !== undefined && offers(release, row.field),
    );
    const keys = keysTo(kind);
    const declare = (key: string, value: unknown) =>
      nested(keys, { ...LEAST[kind.name], ...nested(keyPath(key), value) });
    for (const { id, key, field } of rows) await lab.apply(declare(key, sampleOf(id, field, release).value));
    let before = await imported(lab);
    for (const { id, key, field } of rows) {
      expect(at(before, [...keys, ...keyPath(key)]), key).toEqual(sampleOf(id, field, release).value);
      await lab.apply(declare(key, field.codec.format(defaultOf(field, release))));
      const after = await imported(lab);
      expect(changedLeaves(before, after)).toEqual([expect.stringContaining(keyPath(key).join("/"))]);
      before = after;
    }
  });
});
