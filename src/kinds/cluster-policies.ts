/** The rows of a cluster's table for memory, migration, fencing and scheduling. */
import { has, requirementOf } from "../model/boundaries.js";
import type { Settings } from "../model/compare.js";
import { flag, link, NONE, oneOf, orNone, orWord, settings, whole, wordOrNumber } from "./codecs.js";
import { type Codec, type Field, field, type Table } from "./field.js";
import { targetOf } from "./kind.js";
import { policyNamed, schedulingPolicy } from "./scheduling-policy.js";

const LARGEST = 2 ** 31 - 1;

export const MEMORY_FIELDS = {
  "memory.overcommit": field(
    whole(1, 1000),
    { v3: "memory_policy/overcommit/@percent", v4: "memory_policy/over_commit/percent" },
    "How much of a host's memory its VMs may be given, in percent. From engine 4.2, more than 100 needs `ballooning` or `ksm`.",
    { default: 100 },
  ),
  "memory.ballooning": field(flag, "ballooning_enabled", "Whether hosts take unused memory back from their VMs.", {
    default: true,
    formerDefault: { before: "balloonsByDefault", value: false },
  }),
  "memory.ksm": field(flag, "ksm/enabled", "Whether hosts merge equal pages. Running hosts get a change at once.", {
    default: true,
    formerDefault: { before: "ksmByDefault", value: false },
    since: "ksm",
  }),
  "memory.ksmAcrossNodes": field(flag, "ksm/merge_across_nodes", "Whether KSM merges pages across NUMA nodes.", {
    default: true,
    since: "ksmAcrossNodes",
  }),
  "memory.hugePages": field(flag, "memory_policy/transparent_hugepages/enabled", "Transparent huge pages.", {
    default: true,
    resetBy: ["memory.overcommit", "level"],
  }),
};

/** Every engine has these under the same ids, and no API lists them. */
const MIGRATION_POLICIES: Settings = {
  "minimal-downtime": "80554327-0569-496b-bdeb-fcbbf52b827b",
  "suspend-if-needed": "80554327-0569-496b-bdeb-fcbbf52b827c",
  "post-copy": "a7aeedb2-8d66-4e51-bb22-32595027ce71",
  "very-large-vms": "57237b82-b8c2-425f-b425-114b35219626",
};

const POLICY_NAMES = Object.keys(MIGRATION_POLICIES);

/** The portal calls this policy Legacy, and it does what none does. */
const LEGACY_POLICY = "00000000-0000-0000-0000-000000000000";

const migrationPolicy: Codec<string> = {
  ...oneOf(POLICY_NAMES),
  schema: {
    title: `${POLICY_NAMES.join(", ")}, ${NONE}, or the id of a policy in lower case`,
    type: "string",
    pattern: `^(${POLICY_NAMES.join("|")}|${NONE}|(?!${LEGACY_POLICY})[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12})$`,
  },
  takes: `${oneOf(POLICY_NAMES).takes}, an id`,
  read(element, path) {
    const id = element.word(path);
    return id === LEGACY_POLICY ? undefined : (POLICY_NAMES.find((name) => MIGRATION_POLICIES[name] === id) ?? id);
  },
  write: (value) => MIGRATION_POLICIES[value] ?? value,
};

const inheritable: Codec<string> = {
  ...oneOf(["true", "false", "inherit"]),
  schema: { title: "true, false or inherit", ...orWord("boolean", "true", "false", "inherit") },
  format: (value) => (value === "inherit" ? value : value === "true"),
};

export const MIGRATION_FIELDS: Table = {
  "migration.policy": field(
    orNone(migrationPolicy),
    "migration/policy/@id",
    "What happens when a migration does not converge. A policy that was added with `engine-config` goes by its id.",
    { default: null, since: "migrationPolicies" },
  ),
  "migration.bandwidth": field(
    wordOrNumber(["auto", "hypervisor_default"], [1, LARGEST], ["assignment_method", "custom_value"]),
    "migration/bandwidth",
    "The limit for all migrations of a host. A number is in Mbit/s.",
    { default: "auto", since: "migrationPolicies" },
  ),
  "migration.autoConverge": field(inheritable, "migration/auto_converge", "Whether a busy VM is slowed down.", {
    default: "inherit",
    since: "migrationOptions",
  }),
  "migration.compressed": field(inheritable, "migration/compressed", "Whether memory is sent compressed.", {
    default: "inherit",
    since: "migrationOptions",
  }),
  "migration.encrypted": field(inheritable, "migration/encrypted", "Whether memory is sent over TLS.", {
    default: "inherit",
    since: "encryptedMigration",
  }),
  "migration.parallel": field(
    wordOrNumber(
      ["disabled", "auto", "auto_parallel"],
      [2, 255],
      ["parallel_migrations_policy", "custom_parallel_migrations"],
    ),
    "migration",
    "How many connections one migration uses.",
    { default: "disabled", since: "parallelMigrations" },
  ),
};

const fencingFlag = (path: string, doc: string, options: Partial<Field<boolean>> = {}): Field<boolean> =>
  field(flag, `fencing_policy/${path}`, doc, {
    default: false,
    since: "fencingPolicy",
    resetBy: ["fencing"],
    ...options,
  });

/** The engine replaces the policy whole, so a request that has only a skip rule would switch fencing back on. */
export const FENCING_FIELDS = {
  "fencing.enabled": fencingFlag("enabled", "Whether the engine restarts a host that does not answer.", {
    default: true,
  }),
  "fencing.skipIfStorageActive": fencingFlag(
    "skip_if_sd_active/enabled",
    "Spares a host that still renews its lease on the storage.",
  ),
  "fencing.skipIfConnectivityBroken": fencingFlag(
    "skip_if_connectivity_broken/enabled",
    "Spares a host while `connectivityThreshold` percent of the cluster's hosts do not answer.",
  ),
  "fencing.connectivityThreshold": field(
    whole(1, 100),
    "fencing_policy/skip_if_connectivity_broken/threshold",
    "That share of the hosts, in percent.",
    { default: 50, since: "fencingPolicy", resetBy: ["fencing"] },
  ),
  "fencing.skipIfBricksUp": fencingFlag("skip_if_gluster_bricks_up", "Spares a host whose bricks are up.", {
    since: "glusterFencing",
  }),
  "fencing.skipIfQuorumNotMet": fencingFlag(
    "skip_if_gluster_quorum_not_met",
    "Spares a host without which a volume would lose its quorum.",
    { since: "glusterFencing" },
  ),
};

/** Both APIs have the name and the value as children here. */
const properties: Codec<Settings> = {
  ...settings,
  write: (values) => Object.entries(values).map(([name, value]) => ({ name, value })),
};

export const SCHEDULING_FIELDS: Table = {
  "scheduling.policy": field(
    link(targetOf(schedulingPolicy)),
    "scheduling_policy/@id",
    "The name of a policy of the engine, such as `none`, `evenly_distributed` or `power_saving`.",
    {
      since: "schedulingPolicies",
      isImported: (live, definitions) =>
        !definitions || !policyNamed(definitions, live["scheduling.policy"])?.isDefault,
    },
  ),
  "scheduling.properties": field(
    properties,
    { v3: "scheduling_policy/properties/property", v4: "custom_scheduling_policy_properties/property" },
    "Values for the policy, such as `HighUtilization`. Those that are not written stay, as far as the policy knows them. On an engine 4.x they need API v4.",
    {
      since: "schedulingPolicies",
      gap: {
        covers: (release) => has(release, "apiV4") && !has(release, "schedulingProperties"),
        requirement: `engine 3.5 or 3.6, or ${requirementOf("schedulingProperties")}`,
      },
      defaultsFrom: {
        kind: schedulingPolicy.name,
        of: (live, definitions) => policyNamed(definitions, live["scheduling.policy"])?.properties,
      },
    },
  ),
};
