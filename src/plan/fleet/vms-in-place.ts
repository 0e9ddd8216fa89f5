/** The VMs that stay on a host while its networks change. Whether a drain would spare them depends on the other hosts. */
import type { CurrentFleet } from "../../model/current.js";
import { someOf } from "../../model/some-of.js";
import { mapAsking } from "../../model/unread.js";
import type { HostDraft } from "../draft.js";
import { disturbancesOf, migrationsOf, namesOf, vmsInTheWay, vmsOn } from "../host/workload.js";
import { endsUp } from "./availability.js";
import { hasRefuge, type Refuge } from "./refuges.js";

const DRAIN_KEY = '"rollout: { drain: when-needed }"';

/** Whether each VM of the host can migrate, to a host that is fit for it both now and when the plan is done. */
function canDrain(draft: HostDraft, drafts: readonly HostDraft[], fleet: CurrentFleet): boolean {
  const { current, currentCluster } = draft.input;
  const planned = new Map(drafts.map((other) => [other.input.current?.id, other]));
  const refuges = fleet.hosts
    .filter(({ id, clusterId, status }) => id !== current?.id && clusterId === currentCluster.id && status === "up")
    .flatMap((host): Refuge[] => {
      const other = planned.get(host.id);
      const stays = !other || (endsUp(other) && other.input.targetCluster.id === currentCluster.id);
      return stays ? [{ host, layout: other?.layout }] : [];
    });
  return vmsOn(current, fleet).every((vm) => !vm.pinned && hasRefuge(vm, refuges, currentCluster));
}

function judge(draft: HostDraft, drafts: readonly HostDraft[], fleet: CurrentFleet): void {
  const { input, outage, findings } = draft;
  const { vms, networks } = vmsInTheWay(draft);
  if (vms.length > 0) {
    const message = `The engine refuses this change of ${networks.join(", ")} on ${findings.host}, where it is in use by ${someOf(namesOf(vms))}.`;
    const hint = canDrain(draft, drafts, fleet)
      ? `Write ${DRAIN_KEY} to have its VMs migrated first.`
      : "Stop those VMs, or unplug their interfaces on that network.";
    findings.refuse("network-in-use", ["networks", ...networks.slice(0, 1)], message, hint);
  } else if (disturbancesOf(draft).length > 0 && canDrain(draft, drafts, fleet)) {
    findings.note(`With ${DRAIN_KEY}, VMs are migrated first and are not interrupted.`);
  }
  const matters = migrationsOf(draft).length > 0 || Boolean(outage?.interrupted.length);
  const unlisted = matters ? (input.current?.runningVms ?? 0) - vmsOn(input.current, fleet).length : 0;
  if (unlisted > 0) findings.note("It runs VMs that the engine did not list, and those may be disturbed too.");
}

export function checkVmsInPlace(drafts: readonly HostDraft[], fleet: CurrentFleet): void {
  mapAsking(drafts, (draft) => judge(draft, drafts, fleet));
}
