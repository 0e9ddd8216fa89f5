/** The policies of a cluster, as far as an engine's API shows them. */
import type { ClusterSettings, FencingPolicy } from "../../core/cluster-settings.js";
import { lookUp } from "../../core/world.js";
import type { Fields } from "../../xml/write.js";
import { type Call, versionOf } from "../call.js";
import { properties, reference, values, when } from "./common.js";

const renderFencing = (call: Call, policy: FencingPolicy): Fields => ({
  enabled: policy.enabled,
  skip_if_sd_active: { enabled: policy.skipIfStorageActive },
  skip_if_connectivity_broken: { enabled: policy.skipIfConnectivityBroken, threshold: policy.threshold },
  ...when(call.api === 4, {
    skip_if_gluster_bricks_up: policy.skipIfBricksUp,
    skip_if_gluster_quorum_not_met: policy.skipIfQuorumNotMet,
  }),
});

const wordOrCustom = (value: string | number, word: string, number: string): Fields =>
  typeof value === "number" ? { [word]: "custom", [number]: value } : { [word]: value };

const renderMigration = (call: Call, settings: ClusterSettings): Fields => ({
  auto_converge: settings.autoConverge,
  compressed: settings.compressed,
  ...when(call.api === 4, {
    bandwidth: wordOrCustom(settings.bandwidth, "assignment_method", "custom_value"),
    policy: settings.migrationPolicy ? { "@id": settings.migrationPolicy } : undefined,
  }),
  ...when(versionOf(call) >= 4.5, {
    encrypted: settings.encrypted,
    ...wordOrCustom(settings.parallelMigrations, "parallel_migrations_policy", "custom_parallel_migrations"),
  }),
});

function renderScheduling(call: Call, { schedulingPolicy: name, schedulingProperties }: ClusterSettings): Fields {
  const id = lookUp(call.world.schedulingPolicies, { name })?.id ?? "";
  const link = reference(call, "schedulingpolicies", id);
  const own = Object.keys(schedulingProperties).length > 0 ? properties(schedulingProperties) : undefined;
  if (call.api === 4) return { scheduling_policy: link, custom_scheduling_policy_properties: own };
  if (versionOf(call) < 3.5) return { scheduling_policy: { policy: name } };
  if (versionOf(call) >= 4) return { scheduling_policy: { ...link, policy: name } };
  return { scheduling_policy: { ...link, name, policy: name, properties: own } };
}

/** In two parts, since the schema of API v3 has other elements between them. */
export const renderPolicies = (call: Call, settings: ClusterSettings): Fields => ({
  memory_policy: {
    [call.api === 3 ? "overcommit" : "over_commit"]: values(call, { percent: settings.overcommit }),
    transparent_hugepages: { enabled: settings.hugePages },
  },
  ...renderScheduling(call, settings),
});

export const renderOptions = (call: Call, settings: ClusterSettings): Fields => ({
  ballooning_enabled: settings.ballooning,
  ksm: { enabled: settings.ksm, merge_across_nodes: versionOf(call) >= 3.6 ? settings.ksmAcrossNodes : undefined },
  ...when(versionOf(call) >= 3.5, { fencing_policy: renderFencing(call, settings.fencing) }),
  ...when(versionOf(call) >= 3.6, { migration: renderMigration(call, settings) }),
  ...when(call.api === 4, { firewall_type: settings.firewall, switch_type: settings.switchType }),
});
