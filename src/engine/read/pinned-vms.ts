import type { PinnedVm } from "../../model/current.js";
import type { Api } from "../dialect.js";
import { word } from "../xml/select.js";
import { ifServed, list, namedOf } from "./lists.js";

/** The engine's own VM is not among them, since its agents move it. An engine that manages only Gluster has no VMs. */
export async function readPinnedVms(api: Api): Promise<PinnedVm[]> {
  // Later engines take a user's request for maintenance as a request to migrate.
  const staying = api.entryPoint.has("migratesOnRequest") ? ["pinned"] : ["pinned", "user_migratable"];
  return ((await ifServed(list(api, "vms"))) ?? []).flatMap((vm) => {
    const hostId = word(vm, "host/id");
    const stays = staying.includes(word(vm, "placement_policy/affinity") ?? "");
    return hostId && stays && !word(vm, "origin")?.endsWith("hosted_engine") ? { name: namedOf(vm).name, hostId } : [];
  });
}
