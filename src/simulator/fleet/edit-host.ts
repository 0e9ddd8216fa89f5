import { readLinks } from "../core/links.js";
import type { Host } from "../core/model.js";
import { schedulePoll } from "../core/monitoring.js";
import { setRecord } from "../core/record.js";
import { setStatus } from "../core/status.js";
import type { World } from "../core/world.js";
import { answersIn, hasReportedIn } from "./build-hosts.js";
import type { HostEdit } from "./description.js";
import { FleetError } from "./error.js";
import { editedLayout, editedNics, runnable } from "./host-networks.js";
import { clusterNamed, editInstalled, editSettings } from "./host-settings.js";

const MACHINE_KEYS: readonly string[] = [
  "nics",
  "bonds",
  "vlans",
  "networks",
  "saved",
  "installed",
  "hostedEngine",
  "runsEngine",
  "vms",
  "statistics",
  "updatesPending",
] satisfies (keyof HostEdit)[];

function editWiring(world: World, host: Host, edit: HostEdit): void {
  const nics = editedNics(host, host.nics, edit.nics);
  const layout = runnable(host, nics, editedLayout(world, host, host.layout, edit));
  if (edit.saved ?? layout !== host.layout) host.savedLayout = layout;
  host.nics = nics;
  host.layout = layout;
}

/** The record gets the same edit, so what it has missed of the machine stays missed. */
function editParts(world: World, host: Host, edit: HostEdit): void {
  if (edit.cluster !== undefined) host.cluster = clusterNamed(world, edit.cluster, host.name);
  editWiring(world, host, edit);
  host.recordedNics = editedNics(host, host.recordedNics, edit.nics);
  setRecord(world, host, runnable(host, host.recordedNics, editedLayout(world, host, host.record, edit)));
  if (edit.nics ?? edit.bonds ?? edit.vlans ?? edit.networks ?? edit.labels) readLinks(host);
  editSettings(world, host, edit);
  editInstalled(world, host, edit);
}

/** Changes the machine as someone at its console could. The engine's record stays as it is. */
export function editMachine(world: World, host: Host, edit: HostEdit): void {
  const foreign = Object.keys(edit).filter((key) => !MACHINE_KEYS.includes(key));
  if (foreign.length > 0)
    throw new FleetError(`Host ${host.name}: only the engine has ${foreign.join(", ")}. Use editHost.`);
  editWiring(world, host, edit);
  schedulePoll(world, host);
  editSettings(world, host, edit);
  editInstalled(world, host, edit);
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
  host.agentSilent = edit.status === "non_responsive";
  host.reported ||= hasReportedIn(edit.status);
  setStatus(world, host, edit.status, edit.statusDetail);
  if (edit.status === "up") readLinks(host);
}
