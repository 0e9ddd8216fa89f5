/** What the engine makes of the policies in a request for a cluster. */
import type { ClusterSettings, SchedulingPolicy } from "../cluster-settings.js";
import { merged } from "../inventory.js";
import type { Reference } from "../model.js";
import { refused } from "../refusal.js";
import { lookUp, type World } from "../world.js";

export interface SettingsRequest extends Partial<Omit<ClusterSettings, "schedulingPolicy">> {
  readonly schedulingPolicy?: Reference;
}

/** From 4.0 the stored id outranks a name in the request. What the engine does not know selects the default. */
function policyFor(world: World, stored: string | undefined, sent: Reference = {}): SchedulingPolicy | undefined {
  const heedsName = world.release.version < 4 || stored === undefined;
  const name = (heedsName ? sent.name : undefined) ?? stored;
  return lookUp(world.schedulingPolicies, { id: sent.id, name }) ?? world.schedulingPolicies[0];
}

/** Every request fills in the policy's defaults, and drops in silence what the policy does not know. */
function propertiesUnder({ defaults, accepts }: SchedulingPolicy, own: object): Record<string, string> {
  const known = Object.entries({ ...defaults, ...own }).filter(([name]) => Object.hasOwn(accepts, name));
  for (const [name, value] of known) {
    if (!new RegExp(`^(?:${accepts[name]})$`).test(value))
      throw refused(400, `Cannot edit Cluster if some of the specified custom properties have illegal values: ${name}`);
  }
  return Object.fromEntries(known);
}

function checkSettings(world: World, { overcommit, ksm, ballooning, bandwidth, parallelMigrations }: ClusterSettings) {
  if (typeof bandwidth === "number" && bandwidth < 1) throw refused(400, "must be greater than or equal to 1");
  if (typeof parallelMigrations === "number" && (parallelMigrations < 2 || parallelMigrations > 255))
    throw refused(400, "The number of parallel migration connections must be between 2 and 255.");
  if (world.release.version >= 4.2 && overcommit > 100 && !ksm && !ballooning)
    throw refused(409, "Cannot edit Cluster. Memory optimization needs KSM or ballooning.");
}

export function settingsAfter(
  world: World,
  stored: ClusterSettings,
  { schedulingPolicy, schedulingProperties, ...request }: SettingsRequest,
  isNew: boolean,
): ClusterSettings {
  const settings = merged(stored, request);
  const policy = policyFor(world, isNew ? undefined : stored.schedulingPolicy, schedulingPolicy);
  // Engine 3.5 replaces the properties, and later ones merge them.
  const kept = schedulingProperties && world.release.version < 3.6 ? {} : stored.schedulingProperties;
  checkSettings(world, settings);
  return merged(settings, {
    overcommit: settings.overcommit > 0 ? undefined : 100,
    schedulingPolicy: policy?.name,
    schedulingProperties: policy && propertiesUnder(policy, { ...kept, ...schedulingProperties }),
  });
}
