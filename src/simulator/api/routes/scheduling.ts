/** The scheduling policies. Each has one unit here, a balancer with all of the policy's properties. */
import type { SchedulingPolicy } from "../../core/cluster-settings.js";
import type { Fields } from "../../xml/write.js";
import { type Call, itemOf, type Routes } from "../call.js";
import { properties, reference, resource } from "../render/common.js";
import { readable } from "./collection.js";

const policyOf = (call: Call): SchedulingPolicy => itemOf(call, 0, call.world.schedulingPolicies);

const renderPolicy = (call: Call, policy: SchedulingPolicy): Fields =>
  resource(call, "schedulingpolicies", policy.id, {
    name: policy.name,
    default_policy: policy === call.world.schedulingPolicies[0],
    properties: properties(policy.defaults),
  });

const noUnits = (item: string): Routes =>
  readable({ path: `schedulingpolicies/*/${item}s`, item, items: () => [], render: () => ({}) });

export const SCHEDULING_ROUTES: Routes = {
  "GET schedulingpolicies": (call) => ({
    root: "scheduling_policies",
    fields: { scheduling_policy: call.world.schedulingPolicies.map((policy) => renderPolicy(call, policy)) },
  }),
  "GET schedulingpolicies/*": (call) => ({ root: "scheduling_policy", fields: renderPolicy(call, policyOf(call)) }),
  ...noUnits("filter"),
  ...noUnits("weight"),
  ...readable({
    path: "schedulingpolicies/*/balances",
    item: "balance",
    items: (call) => [policyOf(call)],
    render: (call, { id }) => ({ "@id": id, scheduling_policy_unit: reference(call, "schedulingpolicyunits", id) }),
  }),
  ...readable({
    path: "schedulingpolicyunits",
    item: "scheduling_policy_unit",
    items: ({ world }) => world.schedulingPolicies,
    render: (call, { id, name, accepts }) =>
      resource(call, "schedulingpolicyunits", id, { name, properties: properties(accepts) }),
  }),
};
