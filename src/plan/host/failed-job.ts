/** What a host needs after a long job has failed on it. */
import { named } from "../../model/compare.js";
import type { CurrentHost } from "../../model/current.js";
import { attachmentOf } from "../../model/layout.js";
import type { HostInput } from "../draft.js";

/** The engine has left the host `installing` after a failed enrolment, and takes nothing but an activation. */
export const isAbandoned = ({ status, failedJob }: CurrentHost): boolean =>
  status === "installing" && failedJob !== undefined;

/** The installation failed at the agent or at the management network, which leaves another status than `install_failed`. */
export const failedLate = (current: CurrentHost | undefined): boolean =>
  current?.failedJob === "install" && current.status !== "install_failed";

/** Where only the management network is missing and the file gives its interface and address, attaching it is the cure. */
export function owesInstallation({ current, desired, currentCluster }: HostInput): boolean {
  if (!current || !failedLate(current)) return false;
  const management = currentCluster.networks.find((network) => network.management)?.name ?? "";
  const lacksIt = current.networking && !attachmentOf(current.networking.layout, management);
  const declared = named(desired.networks, management);
  return !(current.status === "non_operational" && lacksIt && declared?.interface && declared.ipv4);
}

/** The failed job got far enough to show that the machine takes the engine's own SSH key. */
export const takesEnginesKey = (current: CurrentHost | undefined): boolean =>
  current?.failedJob !== undefined && (current.failedJob !== "install" || failedLate(current));
