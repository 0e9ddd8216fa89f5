import type { PinnedVm } from "../../model/current.js";
import type { Api } from "../dialect.js";
import { all, word } from "../xml/select.js";
import { namedOf } from "./lists.js";

/** The engine's own VM is not among them, since its agents move it. An engine that manages only Gluster has no VMs. */
export async function readPinnedVms({ session, dialect }: Api): Promise<PinnedVm[]> {
  return all(await session.find(dialect.listPath("vms"), "vms"), "vm").flatMap((vm) => {
    const hostId = word(vm, "host/id");
    const migrates = (word(vm, "placement_policy/affinity") ?? "migratable") === "migratable";
    return hostId && !migrates && !word(vm, "origin")?.endsWith("hosted_engine")
      ? { name: namedOf(vm).name, hostId }
      : [];
  });
}
