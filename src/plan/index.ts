/** The planner's front door. Other folders import it from here only, so this is all that they can rely on. */

export {
  isAboutAgents,
  isAboutInterfaces,
  isAboutLayout,
  isSync,
  isTakenOver,
  missingFromDiff,
  sameValue,
  sendsPassword,
  showChange,
  showOutcome,
} from "./changes.js";
export { upgradeUnderWay } from "./cluster-upgrade.js";
export { fleetBefore, formerly } from "./definitions/before.js";
export { forgottenCarriers } from "./definitions/carriers.js";
export { type Consequences, consequencesOf } from "./definitions/consequences.js";
export { DefinitionFindings } from "./definitions/draft.js";
export { definitionDrift } from "./definitions/drift.js";
export { endStateProblems } from "./definitions/end-state.js";
export { changesBetween, factsOf, staleDefinitionFacts } from "./definitions/facts.js";
export { listTasks } from "./definitions/list-tasks.js";
export {
  afterHosts,
  clustersToRollOut,
  type DefinitionDraft,
  planWhole,
  type WholeDraft,
} from "./definitions/plan-definitions.js";
export { checkUpgradeRequests } from "./definitions/plan-upgrades.js";
export { definitionsAfter, hasTakenEffect } from "./definitions/project.js";
export { type Push, play } from "./definitions/pushes.js";
export { clustersReachedBy, clustersWithDeclaredNetworks } from "./definitions/reach.js";
export { comesBeforeHosts } from "./definitions/schedule.js";
export { coversDefinitions, kindsUsedBy, selectDefinitions } from "./definitions/selection.js";
export { misstatedDefinitions, type PlannedStep, type PlayedStep, playSaved, stepsOf } from "./definitions/verify.js";
export type { DraftStep, HostDraft, HostInput, PlannerOptions } from "./draft.js";
export { driftReport } from "./drift.js";
export { clusterFinder } from "./fleet/match.js";
export type { OrderedHost } from "./fleet/order.js";
export { groupAlike, nowhereToGo } from "./fleet/refuges.js";
export { afterOperation, stateBefore } from "./host/after-operation.js";
export { HIDDEN_AGENT } from "./host/agent-places.js";
export { pairAgents } from "./host/fence-agents.js";
export { liveFields, unmetFields } from "./host/fields.js";
export { hostChanges } from "./host/host-changes.js";
export { disturbsEngine } from "./host/hosted-engine.js";
export { isMarked } from "./host/markers.js";
export { holdsGrant } from "./host/permissions.js";
export { planHost } from "./host/plan-host.js";
export { unmetPower } from "./host/power.js";
export { withCarriedFields } from "./host/replacement.js";
export { disturbancesOf, namesOf, vmsInTheWay, workloadOf } from "./host/workload.js";
export { aspectsAtRiskInMove, aspectsOf } from "./needs.js";
export { type Observed, observe, observedAgain, staleFacts } from "./observe.js";
export {
  affectsService,
  agentsSent,
  changesNetworks,
  installs,
  isDisruptive,
  keepsMarker,
  revealsState,
  setsPower,
} from "./operations.js";
export { type FleetDraft, planChanges } from "./plan-changes.js";
export { type BrickSet, bricksOf, quorumBreach, setsOf } from "./quorum.js";
export { type RefreshObstacle, refreshObstacle } from "./refreshable.js";
export { limitFor, rolloutOf } from "./rollout.js";
export { isSelected, selectLiveHosts } from "./selection.js";
export { needsCheck } from "./storage/plan-domains.js";
export { domainNamed, storageHostsOf } from "./storage/project.js";
export { certainHazards, unreviewedEffects } from "./verify/compare.js";
export { unshownEffects } from "./verify/effects-shown.js";
export { contradictionsIn, summaryOf } from "./verify/frame.js";
export { describeOutOfSync } from "./wiring/changes.js";
export { nicsOf, touchedCarriers } from "./wiring/link-notes.js";
export { joined, newFaults, optionsLeft, rollbackPointOf, usesSamePorts } from "./wiring/rollback-point.js";
export { runningLayout } from "./wiring/running.js";
export { afterMove, relabelledNetworks } from "./wiring/start.js";
export { switchNotes } from "./wiring/switch-notes.js";
export { labelOf } from "./wiring/target.js";
export { touchedNetworks } from "./wiring/transition.js";
