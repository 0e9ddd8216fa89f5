export { type AdoptedFile, type Adoption, adoptDrift } from "./adopt/adopt-drift.js";
export { writeAdoption } from "./adopt/write-files.js";
export type { ActionsRequest } from "./apply/action-targets.js";
export { applyPlan } from "./apply/apply-plan.js";
export { type AfterRefusalOptions, checkAfterRefusal } from "./apply/link-health/after-refusal.js";
export { unlock } from "./apply/lock/unlock.js";
export type { ApplyOptions } from "./apply/options.js";
export { type ActionRequest, runAction } from "./apply/run-action.js";
export { runActions } from "./apply/run-actions.js";
export { type LoadOptions, loadConfig } from "./config/load-config.js";
export { parseConfig } from "./config/parse-config.js";
export { serializePlan } from "./config/saved-plan/plan-file.js";
export { secretReader } from "./config/secrets.js";
export { connect } from "./engine/connect.js";
export type { ConnectOptions, Engine } from "./engine/engine.js";
export { EngineError } from "./engine/engine-error.js";
export type { ActionsResult } from "./model/action-run.js";
export type { Config } from "./model/config.js";
export { type Diagnostic, HostformError, StalePlanError } from "./model/diagnostic.js";
export type { WiringGraph } from "./model/diagram.js";
export type { DriftOptions, DriftReport } from "./model/drift.js";
export type { Hazard } from "./model/hazard.js";
export type { LockScope, UnlockOptions, UnlockResult } from "./model/lock.js";
export type { ActionResult, ApplyEvent, ApplyResult } from "./model/outcome.js";
export type { Change, HostPlan, Plan, PlanOptions, ReadOptions, Selection, Step } from "./model/plan.js";
export type { Remark } from "./model/remark.js";
export type { SecretReader, SecretRef } from "./model/secret.js";
export type { StatusOptions, StatusReport } from "./model/status.js";
export { detectDrift } from "./operations/detect-drift.js";
export { importFleet } from "./operations/import-fleet.js";
export { parsePlan } from "./operations/open-plan.js";
export { planFleet } from "./operations/plan-fleet.js";
export { readStatus } from "./operations/read-status.js";
export { formatApplyResult } from "./report/apply-result.js";
export { formatDiagnostics } from "./report/diagnostics.js";
export { formatDrift, formatDriftJunit, formatDriftMarkdown } from "./report/drift.js";
export { wiringGraph } from "./report/graph/live-graph.js";
export { formatMermaid } from "./report/graph/mermaid.js";
export type { TextOptions } from "./report/lines.js";
export { formatPlanMarkdown } from "./report/plan-markdown.js";
export { formatPlan } from "./report/plan-text.js";
export { formatStatus } from "./report/status.js";
export { type Reversal, revertPlan } from "./revert/revert-plan.js";
export {
  parseSnapshot,
  type Snapshot,
  type SnapshotOptions,
  serializeSnapshot,
  snapshotEngine,
  takeSnapshot,
} from "./snapshot/index.js";
