/** Data centers, logical networks and clusters as a file declares them. Empty values and defaults are not written. */
import type { Fields } from "../config/checks/check-data.js";
import { meansAbsent, NONE } from "../config/schema/file-format.js";
import { named, naturalOrder } from "../model/compare.js";
import type { Cluster, ClusterNetwork, Named } from "../model/current.js";
import type { CurrentDefinitions, DataCenter, LogicalNetwork, VnicProfile } from "../model/definitions/current.js";
import { ROLES, type Role, SERVICES } from "../model/definitions/desired.js";
import { groupBy } from "../model/group-by.js";
import {
  type Draft,
  fieldsOf,
  leaveOut,
  SECRET_REASON,
  settingFields,
  settingsMayHoldSecret,
  sortedFields,
  unlessEmpty,
} from "./draft.js";

export interface LiveDefinitions extends CurrentDefinitions {
  readonly clusters: readonly Cluster[];
  /** Only these clusters and their networks are written. Empty means everything. */
  readonly selected: readonly string[];
}

export interface DefinitionDrafts {
  readonly dataCenters: readonly Draft[];
  readonly clusters: readonly Draft[];
  /** About the clusters that the file lacks. */
  readonly leftOut: readonly string[];
}

/** What the parts of one data center are written against. */
interface Setting extends CurrentDefinitions {
  readonly dataCenter: DataCenter;
  readonly notes: string[];
}

const DEFAULT_FILTER = "vdsm-no-mac-spoofing";
const PROVIDER_REASON = "It belongs to an external provider.";

const byName = <T extends Named>(all: readonly T[]): T[] => all.toSorted((a, b) => naturalOrder(a.name, b.name));

/** `known` is undefined for a name that is no link to something else. */
function nameOf(
  name: string | null,
  known: readonly Named[] | undefined,
  field: string,
  notes: string[],
): string | undefined {
  if (name === null) return undefined;
  if (name.toLowerCase() === NONE) return leaveOut(notes, field, `A file would read its name as "${NONE}".`);
  return !known || named(known, name) ? name : leaveOut(notes, field, "The engine does not name it.");
}

function propertyFields({ properties }: VnicProfile, field: string, notes: string[]): Fields | undefined {
  if (settingsMayHoldSecret(properties)) return leaveOut(notes, field, SECRET_REASON);
  if (Object.values(properties).some(meansAbsent)) return leaveOut(notes, field, 'A value cannot be "absent".');
  return unlessEmpty(settingFields(properties));
}

function profileFields(profile: VnicProfile, field: string, setting: Setting): Fields {
  const { capabilities, filters, dataCenter, notes } = setting;
  const passThrough = capabilities.passThrough && profile.passThrough;
  const hasUsualFilter = !capabilities.filters || profile.filter === (passThrough ? null : DEFAULT_FILTER);
  const filter = (): string | undefined =>
    profile.filter === null ? NONE : nameOf(profile.filter, filters, `${field}.filter`, notes);
  return fieldsOf({
    description: profile.description || undefined,
    portMirroring: profile.portMirroring || undefined,
    passThrough: passThrough || undefined,
    migratable: passThrough && capabilities.migratable ? profile.migratable : undefined,
    filter: hasUsualFilter ? undefined : filter(),
    qos: capabilities.profileQos ? nameOf(profile.qos, dataCenter.qos, `${field}.qos`, notes) : undefined,
    properties: propertyFields(profile, `${field}.properties`, notes),
  });
}

/** Undefined when there is only the profile that the engine makes by itself. */
function profileSection({ name, vnicProfiles }: LogicalNetwork, setting: Setting): Fields | undefined {
  const entries = vnicProfiles.map(
    (profile) =>
      [profile.name, profileFields(profile, `networks.${name}.vnicProfiles.${profile.name}`, setting)] as const,
  );
  return entries.every(([own, fields]) => own === name && fields.size === 0) ? undefined : sortedFields(entries);
}

function networkFields(network: LogicalNetwork, setting: Setting): Fields {
  const { capabilities, dataCenter, notes } = setting;
  const field = `networks.${network.name}`;
  return fieldsOf({
    description: network.description || undefined,
    comment: network.comment || undefined,
    vlan: network.vlan ?? undefined,
    mtu: network.mtu || undefined,
    vm: network.vm ? undefined : false,
    stp: network.stp || undefined,
    portIsolation: (capabilities.portIsolation && network.portIsolation) || undefined,
    dns: capabilities.dns ? unlessEmpty([...network.dns]) : undefined,
    qos: capabilities.networkQos ? nameOf(network.qos, dataCenter.qos, `${field}.qos`, notes) : undefined,
    label: capabilities.labels ? nameOf(network.label, undefined, `${field}.label`, notes) : undefined,
    vnicProfiles: profileSection(network, setting),
  });
}

function dataCenterDraft(dataCenter: DataCenter, wanted: readonly LogicalNetwork[], live: CurrentDefinitions): Draft {
  const notes: string[] = [];
  const networks = byName(wanted).flatMap((network) =>
    network.external
      ? (leaveOut(notes, `networks.${network.name}`, PROVIDER_REASON) ?? [])
      : [[network.name, networkFields(network, { ...live, dataCenter, notes })] as const],
  );
  return { name: dataCenter.name, fields: fieldsOf({ networks: unlessEmpty(sortedFields(networks)) }), notes };
}

function roleFields(networks: readonly ClusterNetwork[], { capabilities }: CurrentDefinitions): Fields {
  const holders: Record<Role, (network: ClusterNetwork) => boolean> = {
    management: ({ management }) => capabilities.managementRole && management,
    display: ({ roles }) => roles.includes("display"),
    migration: ({ roles }) => roles.includes("migration"),
    gluster: ({ roles }) => capabilities.glusterRole && roles.includes("gluster"),
    defaultRoute: ({ roles }) => capabilities.defaultRouteRole && roles.includes("default_route"),
  };
  return new Map(
    ROLES.flatMap((role) => {
      // Naming one of two holders would make the plan take the role from the other.
      const [holder, ...others] = networks.filter(holders[role]);
      return holder && others.length === 0 ? [[role, holder.name] as const] : [];
    }),
  );
}

function clusterDraft(cluster: Cluster, live: CurrentDefinitions): Draft {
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
    level: cluster.level || undefined,
    cpuType: cluster.cpuType,
    comment: cluster.comment || undefined,
    services: unlessEmpty(SERVICES.filter((service) => cluster[service])),
    networks: unlessEmpty(sortedFields(assignments)),
    roles: unlessEmpty(roleFields(networks, live)),
  });
  return { name: cluster.name, fields, notes };
}

export function definitionDrafts(live: LiveDefinitions): DefinitionDrafts {
  const isNarrowed = live.selected.length > 0;
  const clusters = byName(live.clusters).filter(({ name }) => !isNarrowed || live.selected.includes(name));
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
  return {
    dataCenters,
    clusters: namesakes.filter((all) => all.length === 1).map(([cluster]) => clusterDraft(cluster, live)),
    leftOut: namesakes
      .filter((all) => all.length > 1)
      .map(([{ name }]) => `Left out: ${name}. Several clusters have that name.`),
  };
}
