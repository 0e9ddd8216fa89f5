/** The policies in a request for a cluster, as the engine's mappers take them. */
import { type FencingPolicy, USUAL_FENCING } from "../../core/cluster-settings.js";
import type { SettingsRequest } from "../../core/definitions/policies.js";
import { merged } from "../../core/inventory.js";
import type { Settings } from "../../core/model.js";
import { Crash, internalError } from "../../core/refusal.js";
import type { Element } from "../../xml/element.js";
import { type Call, versionOf } from "../call.js";
import { memberOf, referenceAt, simpleValue } from "./common.js";

/** The element replaces the whole policy. A skip rule without its flag, and on 3.5 a policy without it, crashes the mapper. */
function fencingOf(call: Call, policy: Element): FencingPolicy {
  const flagged = [policy.child("skip_if_sd_active"), policy.child("skip_if_connectivity_broken")];
  if (versionOf(call) < 3.6) flagged.push(policy);
  if (flagged.some((element) => element && element.flag("enabled") === undefined)) throw new Crash();
  return merged(USUAL_FENCING, {
    enabled: policy.flag("enabled"),
    skipIfStorageActive: policy.flag("skip_if_sd_active/enabled"),
    skipIfConnectivityBroken: policy.flag("skip_if_connectivity_broken/enabled"),
    threshold: policy.number("skip_if_connectivity_broken/threshold"),
    skipIfBricksUp: policy.flag("skip_if_gluster_bricks_up"),
    skipIfQuorumNotMet: policy.flag("skip_if_gluster_quorum_not_met"),
  });
}

/** The word `custom` stands for the number beside it. */
function wordOrNumber(word: string | undefined, number: number | undefined): string | number | undefined {
  if (word !== "custom") return word;
  if (number === undefined) throw internalError();
  return number;
}

function migrationOf(migration: Element): SettingsRequest {
  const policy = migration.child("policy");
  const inheritable = (name: string): string | undefined =>
    memberOf(migration.text(name), ["true", "false", "inherit"], "InheritableBoolean");
  return {
    migrationPolicy: policy && (policy.attributes.id ?? ""),
    bandwidth: wordOrNumber(migration.text("bandwidth/assignment_method"), migration.number("bandwidth/custom_value")),
    autoConverge: inheritable("auto_converge"),
    compressed: inheritable("compressed"),
    encrypted: inheritable("encrypted"),
    parallelMigrations: wordOrNumber(
      migration.text("parallel_migrations_policy"),
      migration.number("custom_parallel_migrations"),
    ),
  };
}

/** Engines 4.x drop the properties of a request to API v3. */
function schedulingPropertiesOf(call: Call, body: Element): Settings | undefined {
  if (call.api === 3 && versionOf(call) >= 4) return undefined;
  const path = call.api === 3 ? "scheduling_policy/properties" : "custom_scheduling_policy_properties";
  const properties = body.list(path, "property");
  return properties && Object.fromEntries(properties.map((each) => [each.text("name"), each.text("value") ?? ""]));
}

export function clusterSettingsOf(call: Call, body: Element): SettingsRequest {
  const memory = body.child("memory_policy");
  const percent = simpleValue(call, memory?.child(call.api === 3 ? "overcommit" : "over_commit"), "percent");
  const fencing = body.child("fencing_policy");
  const migration = body.child("migration");
  return {
    overcommit: percent === undefined ? undefined : Number(percent),
    // A request with a level or a memory policy switches huge pages on, unless it speaks of them.
    hugePages: memory?.flag("transparent_hugepages/enabled") ?? ((memory ?? body.child("version")) && true),
    ballooning: body.flag("ballooning_enabled"),
    ksm: body.flag("ksm/enabled"),
    ksmAcrossNodes: body.flag("ksm/merge_across_nodes"),
    ...(migration && migrationOf(migration)),
    onError: memberOf(
      body.text("error_handling/on_error"),
      ["migrate", "do_not_migrate", "migrate_highly_available"],
      "MigrateOnError",
    ),
    fencing: fencing && fencingOf(call, fencing),
    schedulingPolicy: referenceAt(body, "scheduling_policy"),
    schedulingProperties: schedulingPropertiesOf(call, body),
    firewall: memberOf(body.text("firewall_type"), ["iptables", "firewalld"], "FirewallType"),
    switchType: memberOf(body.text("switch_type"), ["legacy", "ovs"], "SwitchType"),
  };
}
