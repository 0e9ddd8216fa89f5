/** The definitions as a file declares them. Empty values and defaults are not written. */

import type { Fields } from "../config/checks/check-data.js";
import { cluster as clusterKind } from "../kinds/cluster.js";
import { dataCenter as dataCenterKind } from "../kinds/data-center.js";
import { linkedFrom, withLinkNames } from "../kinds/edits.js";
import { ENGINE_WIDE } from "../kinds/index.js";
import type { Kind } from "../kinds/kind.js";
import { network as networkKind } from "../kinds/network.js";
import { vnicProfile } from "../kinds/vnic-profile.js";
import { naturalOrder } from "../model/compare.js";
import type { Cluster, ClusterNetwork, Directory, Named } from "../model/current.js";
import type { CurrentDefinitions, DataCenter, LogicalNetwork } from "../model/definitions/current.js";
import { ROLES, type Role } from "../model/definitions/desired.js";
import { hasRole } from "../model/definitions/find.js";
import { groupBy } from "../model/group-by.js";
import type { StorageDomain } from "../model/storage-domain.js";
import { type Draft, fieldsOf, leaveOut, sortedFields, unlessEmpty } from "./draft.js";
import { dropInvalid } from "./drop-invalid.js";
import { grantList } from "./host-draft.js";
import { storageFields } from "./storage-drafts.js";
import { type TableContext, tableFields } from "./table-fields.js";

export interface LiveDefinitions extends CurrentDefinitions {
  /** The permissions of each are its own, without those of its data center. */
  readonly clusters: readonly Cluster[];
  readonly storageDomains?: readonly StorageDomain[];
  readonly directory: Directory;
  /** Only these clusters and their networks are written. Empty means everything. */
  readonly selected: readonly string[];
}

export interface DefinitionDrafts {
  /** By their key in the file. */
  readonly sections: ReadonlyMap<string, readonly Draft[]>;
  /** About the definitions that the file lacks. */
  readonly leftOut: readonly string[];
}

const PROVIDER_REASON = "It belongs to an external provider.";

const byName = <T extends Named>(all: readonly T[]): T[] => all.toSorted((a, b) => naturalOrder(a.name, b.name));

function networkFields(network: LogicalNetwork, context: TableContext): Fields {
  const above = `networks.${network.name}.`;
  const fields = tableFields(networkKind, network, context, above);
  const profiles = network.vnicProfiles.map(
    (profile) =>
      [profile.name, tableFields(vnicProfile, profile, context, `${above}vnicProfiles.${profile.name}.`)] as const,
  );
  // The engine makes a profile of the network's name by itself.
  const areUsual = profiles.every(([name, own]) => name === network.name && own.size === 0);
  return areUsual ? fields : fields.set("vnicProfiles", sortedFields(profiles));
}

function dataCenterDraft(home: DataCenter, wanted: readonly LogicalNetwork[], definitions: LiveDefinitions): Draft {
  const notes: string[] = [];
  const context = { release: definitions.release, definitions, dataCenter: home.name, notes };
  const fields = tableFields(dataCenterKind, home, context);
  const networks = byName(wanted).flatMap((network) =>
    network.external
      ? (leaveOut(notes, `networks.${network.name}`, PROVIDER_REASON) ?? [])
      : [[network.name, networkFields(network, context)] as const],
  );
  if (networks.length > 0) fields.set("networks", sortedFields(networks));
  const domains = storageFields(definitions.storageDomains ?? [], home.id, context);
  if (domains.size > 0) fields.set("storageDomains", domains);
  return { name: home.name, fields, notes };
}

function engineWideDraft(kind: Kind, live: Named, definitions: CurrentDefinitions): Draft {
  const notes: string[] = [];
  return {
    name: live.name,
    fields: tableFields(kind, live, { release: definitions.release, definitions, notes }),
    notes,
  };
}

function roleFields(networks: readonly ClusterNetwork[], { capabilities }: CurrentDefinitions): Fields {
  const offered: Partial<Record<Role, boolean>> = {
    management: capabilities.managementRole,
    gluster: capabilities.glusterRole,
    defaultRoute: capabilities.defaultRouteRole,
  };
  return new Map(
    ROLES.flatMap((role) => {
      // Naming one of two holders would make the plan take the role from the other.
      const [holder, ...others] = networks.filter((network) => offered[role] !== false && hasRole(network, role));
      return holder && others.length === 0 ? [[role, holder.name] as const] : [];
    }),
  );
}

function clusterDraft(cluster: Cluster, live: LiveDefinitions): Draft {
  const notes: string[] = [];
  if (cluster.networksIncomplete) leaveOut(notes, "networks and roles", "The engine does not list them.");
  const networks = (cluster.networksIncomplete ? [] : byName(cluster.networks)).filter(
    ({ name, external }) => !external || leaveOut(notes, `networks.${name}`, PROVIDER_REASON),
  );
  const assignments = networks.map(
    ({ name, required }) => [name, fieldsOf({ required: required || undefined })] as const,
  );
  const fields = fieldsOf({
    dataCenter: live.dataCenters.find(({ id }) => id === cluster.dataCenterId)?.name,
    ...Object.fromEntries(tableFields(clusterKind, cluster, { release: live.release, definitions: live, notes })),
    networks: unlessEmpty(sortedFields(assignments)),
    roles: unlessEmpty(roleFields(networks, live)),
    permissions: unlessEmpty(grantList(cluster.permissions ?? [], live.directory, notes)),
  });
  return { name: cluster.name, fields, notes };
}

export function definitionDrafts(live: LiveDefinitions): DefinitionDrafts {
  const isNarrowed = live.selected.length > 0;
  const clusters = byName(live.clusters)
    .filter(({ name }) => !isNarrowed || live.selected.includes(name))
    .map((cluster) => withLinkNames(clusterKind, cluster, live));
  const homes = new Set(clusters.map(({ dataCenterId }) => dataCenterId));
  const assigned = new Set(clusters.flatMap(({ networks }) => networks.map(({ id }) => id)));
  const dataCenters = byName(live.dataCenters)
    .filter(({ id }) => !isNarrowed || homes.has(id))
    .map((one) =>
      dataCenterDraft(
        one,
        one.networks.filter(({ id }) => !isNarrowed || assigned.has(id)),
        live,
      ),
    );
  const namesakes = [...groupBy(clusters, ({ name }) => name).values()];
  const leftOut = namesakes
    .filter((all) => all.length > 1)
    .map(([{ name }]) => `Left out: ${name}. Several clusters have that name.`);
  const sections = new Map<string, Draft[]>();
  const add = ({ section }: Kind, drafts: readonly Draft[]): unknown =>
    sections.set(section, dropInvalid(section, drafts, leftOut));
  const engineWide = isNarrowed ? linkedFrom(clusters, live.engineWide) : live.engineWide;
  for (const kind of ENGINE_WIDE) {
    const drafts = byName(engineWide[kind.name] ?? []).map((one) => engineWideDraft(kind, one, live));
    if (drafts.length > 0) add(kind, drafts);
  }
  const unique = namesakes.filter((all) => all.length === 1).map(([cluster]) => clusterDraft(cluster, live));
  add(dataCenterKind, dataCenters);
  add(clusterKind, unique);
  return { sections, leftOut };
}
