import { setLayout } from "../core/layout.js";
import type { Host } from "../core/model.js";
import { setStatus } from "../core/status.js";
import type { World } from "../core/world.js";
import { answersIn, hasReportedIn } from "./build-hosts.js";
import type { HostEdit } from "./description.js";
import { commitLayout, editLayout, editNics } from "./host-networks.js";
import { clusterNamed, editSettings } from "./host-settings.js";

function editNetworks(world: World, host: Host, edit: HostEdit): void {
  const { nics, layout, labels } = host;
  try {
    editNics(host, edit.nics);
    editLayout(world, host, edit);
    commitLayout(world, host);
  } catch (error) {
    Object.assign(host, { nics, layout, labels });
    throw error;
  }
  if (edit.saved ?? host.layout !== layout) host.savedLayout = host.layout;
}

/** Changes a host at once and by none of the engine's rules, as someone at its console or in the database could. */
export function editHost(world: World, host: Host, edit: HostEdit): void {
  if (edit.cluster !== undefined) {
    const cluster = clusterNamed(world, edit.cluster, host.name);
    world.unregister(host);
    host.cluster = cluster;
    world.register(host);
    setLayout(world, host, host.layout);
  }
  editNetworks(world, host, edit);
  editSettings(world, host, edit);
  world.rename(host, edit.name ?? host.name);
  if (edit.status === undefined) return;
  host.reachable = answersIn(edit.status);
  host.reported ||= hasReportedIn(edit.status);
  setStatus(world, host, edit.status, edit.statusDetail);
}
