/** What the engine logs when a user adds, edits or removes a definition. */
import type { Cluster, DataCenter, Network, VnicProfile } from "../../core/model.js";

export type Verb = "add" | "edit" | "remove";

/** An event's code and description. `version` is the engine's. */
export type DefinitionEvents<T> = {
  readonly [verb in Verb]?: (item: T, version: number) => readonly [number, string];
};

const BY_USER = "by admin@internal";

export const DATA_CENTER_EVENTS: DefinitionEvents<DataCenter> = {
  add: ({ name, level }) => [
    950,
    `Data Center ${name}, Compatibility Version ${level.toFixed(1)} and Quota Type DISABLED was added ${BY_USER}`,
  ],
  edit: ({ name }) => [952, `Data Center ${name} was updated ${BY_USER}`],
  remove: ({ name }) => [954, `Data Center ${name} was removed ${BY_USER}`],
};

export const CLUSTER_EVENTS: DefinitionEvents<Cluster> = {
  add: ({ name }) => [809, `Cluster ${name} was added ${BY_USER}`],
  edit: ({ name }) => [811, `Host cluster ${name} was updated ${BY_USER}`],
  remove: ({ name }) => [813, `Host cluster ${name} was removed ${BY_USER}`],
};

/** An edit is logged with the push that it starts. */
export const NETWORK_EVENTS: DefinitionEvents<Network> = {
  add: ({ name, dataCenter }, version) => [
    942,
    `${version >= 4.4 ? `Finished adding Network ${name} to` : `Network ${name} was added to`} Data Center: ${dataCenter.name}`,
  ],
  remove: ({ name, dataCenter }, version) => [
    944,
    `${version >= 4.4 ? `Finished Network ${name} removal` : `Network ${name} was removed`} from Data Center: ${dataCenter.name}`,
  ],
};

export const labelEvent = ({ name, dataCenter }: Network, what: string): string =>
  `Network ${name} was ${what} in data-center ${dataCenter.name}.`;

const profileEvent = (code: number, verb: string) => (profile: VnicProfile) => {
  const { name, dataCenter } = profile.network;
  const place = `network ${name} in Data Center: ${dataCenter.name}`;
  return [code, `VM network interface profile ${profile.name} was ${verb} ${place}. (User: admin@internal)`] as const;
};

export const PROFILE_EVENTS: DefinitionEvents<VnicProfile> = {
  add: profileEvent(1122, "added to"),
  edit: profileEvent(1124, "updated for"),
  remove: profileEvent(1126, "removed from"),
};
