/** What the engine makes of a cluster's policies, and what it holds against them. */
import { has } from "../model/boundaries.js";
import { type Settings, setting, sorted } from "../model/compare.js";
import type { DefinedFleet } from "../model/definitions/current.js";
import { didYouMean } from "../model/suggest.js";
import { need } from "../model/unread.js";
import { SCHEDULING_FIELDS } from "./cluster-policies.js";
import { isEmpty, unmet, type Values } from "./field.js";
import { type Check, offers, type Transition } from "./kind.js";
import { policyNamed, type SchedulingPolicy } from "./scheduling-policy.js";

const POLICY = "scheduling.policy";
const PROPERTIES = "scheduling.properties";

const propertiesOf = (values: Values | undefined): Settings => (values?.[PROPERTIES] ?? {}) as Settings;

/** The patterns of the properties that a policy knows. Undefined when the engine does not say. */
const patternsOf = ({ id }: SchedulingPolicy, fleet: DefinedFleet): Settings | undefined =>
  need(fleet, "policyProperties").find(({ policyId }) => policyId === id)?.patterns;

/** The engine merges the properties, fills in the policy's defaults, and drops those that the policy does not know. */
export function withAllProperties(declared: Values, live: Values | undefined, fleet: DefinedFleet): Values {
  const { [PROPERTIES]: _, ...others } = declared;
  const own = propertiesOf(declared);
  const keepsPolicy = declared[POLICY] === undefined || declared[POLICY] === live?.[POLICY];
  if (keepsPolicy && isEmpty(unmet(own, propertiesOf(live)))) return others;
  const policy = policyNamed(fleet.definitions, declared[POLICY] ?? live?.[POLICY]);
  if (!policy || !offers(fleet.definitions.release, SCHEDULING_FIELDS[PROPERTIES] ?? {})) return declared;
  const known = patternsOf(policy, fleet) ?? policy.properties;
  const kept = Object.entries(propertiesOf(live)).filter(([name]) => keepsPolicy || Object.hasOwn(known, name));
  const named = live ? declared : { [POLICY]: policy.name, ...declared };
  return { ...named, [PROPERTIES]: { ...policy.properties, ...Object.fromEntries(kept), ...own } };
}

/** A pattern that only Java can read is left to the engine. */
function matches(value: string, pattern: string): boolean {
  try {
    return new RegExp(`^(?:${pattern})$`).test(value);
  } catch {
    return true;
  }
}

function propertyChecks({ fields, after }: Transition, fleet: DefinedFleet): Check[] {
  const policy = fields[PROPERTIES] ? policyNamed(fleet.definitions, after?.[POLICY]) : undefined;
  const patterns = policy && patternsOf(policy, fleet);
  if (!patterns) return [];
  const names = sorted(Object.keys(patterns));
  return Object.entries(propertiesOf(fields)).map(([name, value]): Check => {
    const pattern = setting(patterns, name);
    const key = `${PROPERTIES}.${name}`;
    if (pattern === undefined) {
      const message = `The scheduling policy ${policy.name} has no property ${name}, which the engine would drop.`;
      return ["not-listed-by-engine", true, message, didYouMean(name, names) ?? `It has ${names.join(", ")}.`, key];
    }
    const message = `The scheduling policy ${policy.name} does not take ${value} for ${name}.`;
    return ["invalid-value", !matches(value, pattern), message, `Write a value that matches ${pattern}.`, key];
  });
}

export function policyChecks(transition: Transition, fleet: DefinedFleet): Check[] {
  const { name, fields, before, after } = transition;
  const { release } = fleet.definitions;
  if (!after) return [];
  const keyIn = (group: string): string | undefined => Object.keys(fields).find((key) => key.startsWith(`${group}.`));
  const overcommit = Number(after["memory.overcommit"]);
  const savesMemory = after["memory.ksm"] || after["memory.ballooning"];
  const hidesGlusterRules = has(release, "hasGlusterFencing") && !has(release, "glusterFencing");
  return [
    [
      "overcommit-without-saving",
      has(release, "overcommitNeedsSaving") && overcommit > 100 && !savesMemory,
      `Cluster ${name} would overcommit memory to ${overcommit} percent with neither KSM nor ballooning, and the engine takes no such edit.`,
      'Under memory, write "ksm: true", "ballooning: true" or "overcommit: 100".',
      keyIn("memory"),
    ],
    [
      "unsupported-by-engine",
      hidesGlusterRules && before?.gluster && keyIn("fencing"),
      `Through API v3, this edit would clear the fencing rules for Gluster of cluster ${name}, which that API does not show.`,
      "Use API v4.",
      "fencing",
    ],
    ...propertyChecks(transition, fleet),
  ];
}
