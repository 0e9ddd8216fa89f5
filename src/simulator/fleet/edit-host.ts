import type { Host } from "../core/model.js";
import { setStatus } from "../core/status.js";
import type { World } from "../core/world.js";
import { answersIn, hasReportedIn } from "./build-hosts.js";
import type { HostEdit } from "./description.js";
import { commitLayout, editLayout, editNics } from "./host-networks.js";
import { clusterNamed, editSettings } from "./host-settings.js";

function editParts(world: World, host: Host, edit: HostEdit): void {
  const { layout } = host;
  if (edit.cluster !== undefined) host.cluster = clusterNamed(world, edit.cluster, host.name);
  editNics(host, edit.nics);
  editLayout(world, host, edit);
  commitLayout(world, host);
  if (edit.saved ?? host.layout !== layout) host.savedLayout = host.layout;
  editSettings(world, host, edit);
}

/** Changes a host at once and by none of the engine's rules, as someone at its console or in the database could. */
export function editHost(world: World, host: Host, edit: HostEdit): void {
  const before = { ...host };
  world.unregister(host);
  try {
    editParts(world, host, edit);
  } catch (error) {
    Object.assign(host, before);
    throw error;
  } finally {
    world.register(host);
  }
  world.rename(host, edit.name ?? host.name);
  if (edit.status === undefined) return;
  host.reachable = answersIn(edit.status);
  host.reported ||= hasReportedIn(edit.status);
  setStatus(world, host, edit.status, edit.statusDetail);
}
