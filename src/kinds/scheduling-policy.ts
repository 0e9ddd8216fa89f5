/** The policies by which a cluster places its VMs. Files only link to them. */
import type { Settings } from "../model/compare.js";
import { named } from "../model/compare.js";
import type { Named } from "../model/current.js";
import type { CurrentDefinitions } from "../model/definitions/current.js";
import { flag, settings } from "./codecs.js";
import { field } from "./field.js";
import type { Kind } from "./kind.js";

export interface SchedulingPolicy extends Named {
  readonly isDefault: boolean;
  /** What a cluster gets for the properties that it does not set. */
  readonly properties: Settings;
}

export const schedulingPolicy: Kind = {
  name: "schedulingPolicy",
  noun: "scheduling policy",
  section: "",
  since: "schedulingPolicies",
  rest: { collection: "schedulingpolicies", list: "scheduling_policies", item: "scheduling_policy" },
  fields: {},
  reported: {
    isDefault: field(flag, "default_policy", "Whether new clusters get this policy.", { default: false }),
    properties: field(settings, "properties/property", "The defaults of its properties."),
  },
};

/** Without a name it is the policy of a new cluster. Undefined while the policies are not read. */
export function policyNamed({ engineWide }: CurrentDefinitions, name: unknown): SchedulingPolicy | undefined {
  const all = (engineWide[schedulingPolicy.name] ?? []) as readonly SchedulingPolicy[];
  return typeof name === "string" ? named(all, name) : all.find(({ isDefault }) => isDefault);
}
