export type { Snapshot } from "./format.js";
export { checkSnapshotSize, parseSnapshot, readSnapshot } from "./parse.js";
export { serializeSnapshot } from "./serialize.js";
export { snapshotEngine } from "./snapshot-engine.js";
export { type SnapshotOptions, takeSnapshot } from "./take.js";
