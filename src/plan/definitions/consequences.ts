/** All that follows from one operation on the fleet as it then stands. The planner and the applier both ask here. */

import { editOf } from "../../kinds/edits.js";
import { kindOf } from "../../kinds/index.js";
import { formatIp } from "../../model/address.js";
import { sorted } from "../../model/compare.js";
import type { CurrentHost } from "../../model/current.js";
import type { DefinedFleet } from "../../model/definitions/current.js";
import { networkIn } from "../../model/definitions/find.js";
import { type DefinitionOperation, isOn } from "../../model/definitions/operation.js";
import { type Hazard, inHazardOrder } from "../../model/hazard.js";
import { attachmentOf } from "../../model/layout.js";
import type { Change } from "../../model/plan.js";
import type { Problem } from "../../model/problem.js";
import { need } from "../../model/unread.js";
import type { Disturbance } from "../../model/vm.js";
import { changedSettings, diffField } from "../changes.js";
import { bricksOf } from "../quorum.js";
import { storageHazard, storageNotes, storageProblems } from "../storage/rules.js";
import { hasAddress } from "../wiring/attachment-rules.js";
import { attachmentChanges, describeOutOfSync } from "../wiring/changes.js";
import { lostGateway, routeChanges } from "../wiring/default-route.js";
import { addressChange } from "../wiring/outside-addresses.js";
import { runningAttachment } from "../wiring/running.js";
import { forgottenCarriers, type WiredHost } from "./carriers.js";
import { changesOnHosts, levelHazard } from "./cluster-effects.js";
import { dependentProblems } from "./dependent-problems.js";
import { disturbedBy, upgradesUnder } from "./disturbed.js";
import { hostProblems, pushProblems, unlistedHostProblems } from "./host-problems.js";
import { refusalNotes, unreachedNotes } from "./notes.js";
import { type Push, pushesOf } from "./pushes.js";
import { type Reroute, rerouteNotes, rerouteOf } from "./reroute.js";
import { ruleProblems } from "./rules.js";

interface Effects {
  readonly hazards: readonly (Hazard | false | undefined)[];
  /** Under `hosts`. */
  readonly changes: readonly Change[];
}

export interface Consequences {
  readonly reroute?: Reroute;
  readonly problems: readonly Problem[];
  readonly pushes: readonly Push[];
  readonly reconfigures: readonly string[];
  readonly disturbs: readonly Disturbance[];
  readonly hazards: readonly Hazard[];
  readonly changes: readonly Change[];
  readonly notes: readonly string[];
}

const onHost = ({ name }: CurrentHost, changes: readonly Change[]): Change[] =>
  changes.flatMap(({ path, before, after }) => diffField(["hosts", name, ...path], before, after));

const runsEngine = ({ id }: CurrentHost, fleet: DefinedFleet): boolean =>
  need(fleet, "deployments").some((one) => one.hostId === id && one.runsEngine);

/** What goes when a network is set up again as the engine has it on record. */
function syncChanges({ networking }: WiredHost, network: string): { own: Change[]; synced: Change[] } {
  const stored = attachmentOf(networking.layout, network);
  const entry = networking.outOfSync.find((one) => one.network === network);
  return {
    own: attachmentChanges(network, stored && runningAttachment(networking, stored), stored),
    synced: entry ? diffField(["networks", network, "sync"], describeOutOfSync(entry), "in sync") : [],
  };
}

function pushEffects({ effect, host, network, cluster, attachment, wiped }: Push, fleet: DefinedFleet): Effects {
  const running = runningAttachment(host.networking, attachment);
  const cameOrWent = (): Change[] =>
    effect === "brings"
      ? attachmentChanges(network.name, undefined, attachment)
      : attachmentChanges(network.name, running, undefined);
  const { own, synced } = effect === "rebuilds" ? syncChanges(host, network.name) : { own: cameOrWent(), synced: [] };
  const losesUnmentioned = wiped.length > 0 || (effect === "rebuilds" && own.length > 0);
  return {
    changes: onHost(host, [...own, ...synced, ...wiped.flatMap(addressChange)]),
    hazards: [
      "all-hosts-at-once",
      effect === "takes" && "detach-network",
      losesUnmentioned && "lose-address",
      bricksOf(host.id, cluster).length > 0 &&
        (losesUnmentioned || (effect === "takes" && hasAddress(running))) &&
        "gluster-bricks",
      network.management && "management-network",
      network.management && runsEngine(host, fleet) && "hosted-engine",
    ],
  };
}

function rerouteEffects({ from, to, hosts }: Reroute, fleet: DefinedFleet): Effects[] {
  return hosts.map(({ host, networks }) => {
    const { layout } = host.networking;
    const old = { network: from, layout };
    const next = { network: to, layout };
    const ipv6 = attachmentOf(layout, from.name)?.ipv6;
    const rebuilt = networks.map((network) => syncChanges(host, network));
    const lost = [
      ...(ipv6?.method === "static" && ipv6.gateway
        ? diffField(["networks", from.name, "ipv6"], formatIp(ipv6), formatIp({ ...ipv6, gateway: undefined }))
        : []),
      ...rebuilt.flatMap(({ own }) => own),
    ];
    return {
      changes: onHost(host, [...routeChanges(old, next), ...lost, ...rebuilt.flatMap(({ synced }) => synced)]),
      hazards: [
        "management-network",
        lost.length + lostGateway(old, next).length > 0 && "lose-address",
        runsEngine(host, fleet) && "hosted-engine",
      ],
    };
  });
}

export function removalHazard(operation: DefinitionOperation, fleet: DefinedFleet): Hazard | undefined {
  const edit = editOf(operation);
  if (edit?.verb === "remove") return kindOf(edit).removal;
  const dropsProfiles =
    operation.kind === "update-network" &&
    operation.fields.vm === false &&
    Boolean(networkIn(fleet, operation)?.vnicProfiles.length);
  return dropsProfiles || operation.kind === "unassign-network" ? "remove-network" : undefined;
}

function removalEffects(operation: DefinitionOperation, fleet: DefinedFleet): Effects {
  const changes = forgottenCarriers(operation, fleet).flatMap((host) => {
    const attachment =
      operation.kind === "unassign-network" &&
      host.networking &&
      attachmentOf(host.networking.layout, operation.network);
    if (!attachment) return [];
    const path = ["networks", attachment.network];
    return onHost(host, [
      ...diffField([...path, "dns"], attachment.dns, null),
      ...changedSettings([...path, "properties"], attachment.properties, {}),
    ]);
  });
  return { changes, hazards: [removalHazard(operation, fleet)] };
}

export function consequencesOf(operation: DefinitionOperation, fleet: DefinedFleet): Consequences {
  if (isOn(operation, "storageDomain")) {
    const hazard = storageHazard(operation);
    const own = { problems: storageProblems(operation, fleet), notes: storageNotes(operation, fleet) };
    return { ...own, hazards: hazard ? [hazard] : [], pushes: [], reconfigures: [], disturbs: [], changes: [] };
  }
  const pushes = pushesOf(fleet, operation);
  const reroute = rerouteOf(operation, fleet);
  const effects = [
    ...pushes.map((push) => pushEffects(push, fleet)),
    ...(reroute ? rerouteEffects(reroute, fleet) : []),
    removalEffects(operation, fleet),
    { changes: changesOnHosts(operation, fleet), hazards: [levelHazard(operation)] },
  ];
  const broken = ruleProblems(operation, fleet);
  const others = (): Problem[] => [
    ...dependentProblems(operation, pushes, fleet),
    ...unlistedHostProblems(operation, fleet),
    ...hostProblems(operation, fleet),
    ...pushProblems(operation, pushes, fleet),
    ...upgradesUnder(pushes, reroute),
  ];
  return {
    problems: broken.length > 0 ? broken : others(),
    pushes,
    reroute,
    reconfigures: sorted(pushes.map(({ host }) => host.name)),
    disturbs: disturbedBy(pushes, reroute, fleet),
    hazards: inHazardOrder(effects.flatMap(({ hazards }) => hazards).filter((hazard) => typeof hazard === "string")),
    changes: effects.flatMap(({ changes }) => changes),
    notes: reroute ? rerouteNotes(reroute) : [...refusalNotes(pushes), ...unreachedNotes(operation, pushes, fleet)],
  };
}
