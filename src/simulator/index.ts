export type {
  AssignmentSnapshot,
  ClusterSnapshot,
  DataCenterSnapshot,
  LogicalNetworkSnapshot,
  MacPoolSnapshot,
  ProfileSnapshot,
} from "./control/definitions.js";
export type { Fault, FaultEffect, InjectedFault, RequestHook } from "./control/faults.js";
export type { LoggedRequest, RequestFilter } from "./control/requests.js";
export type { HostSnapshot, LayoutSnapshot, NetworkSnapshot } from "./control/snapshot.js";
export type { StorageDomainSnapshot } from "./control/storage.js";
export type { HostBehaviour } from "./core/behaviour.js";
export type { EngineVersion } from "./core/release.js";
export type { QuorumLoss, SafetyRecord } from "./core/safety.js";
export type { EngineBehaviour } from "./core/world.js";
export type { FleetDescription, HostDescription, HostEdit, PortDescription } from "./fleet/description.js";
export { FleetError } from "./fleet/error.js";
export type { Session } from "./http/sessions.js";
export type { NotReproduced } from "./snapshot/loading.js";
export { type Simulator, type SimulatorOptions, startSimulator } from "./start.js";
