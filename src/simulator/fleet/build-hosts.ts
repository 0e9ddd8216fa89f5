import { settingsToInstall } from "../core/install.js";
import { attachmentOf } from "../core/layout.js";
import { readLinks } from "../core/links.js";
import type { Host, HostStatus } from "../core/model.js";
import { newHost, newMachine } from "../core/new-host.js";
import { setRecord } from "../core/record.js";
import type { World } from "../core/world.js";
import type { FleetDescription, HostDescription } from "./description.js";
import { editedLayout, editedNics, isNameList, runnable, stockNic } from "./host-networks.js";
import { clusterNamed, editInstalled, editSettings } from "./host-settings.js";
import { overlay } from "./values.js";

const DEFAULT_NICS = ["eth0", "eth1", "eth2", "eth3", "eth4", "eth5"];
const NEVER_INSTALLED: readonly HostStatus[] = ["pending_approval", "install_failed", "installing"];

export const answersIn = (status: HostStatus): boolean => !["non_responsive", "connecting", "down"].includes(status);

export const hasReportedIn = (status: HostStatus): boolean => !NEVER_INSTALLED.includes(status);

function describeNetworks(world: World, host: Host, layers: readonly HostDescription[], saved: boolean): void {
  for (const layer of layers) host.nics = editedNics(host, host.nics, layer.nics);
  const management = host.cluster.managementNetwork;
  const stock = { networks: { [management]: { interface: host.nics[0]?.name, ipv4: "dhcp" } } };
  host.savedLayout = editedLayout(world, host, host.layout, stock);
  const described = layers.reduce((layout, layer) => editedLayout(world, host, layout, layer), host.savedLayout);
  host.layout = runnable(host, host.nics, described);
  host.recordedNics = host.nics;
  setRecord(world, host, host.layout);
  readLinks(host);
  if (saved) host.savedLayout = host.layout;
  host.reachable &&= attachmentOf(host.layout, management) !== undefined;
}

export function buildHost(world: World, key: string, defaults: HostDescription, own: HostDescription): void {
  const {
    cluster = world.clusters[0]?.name ?? "Default",
    status = "up",
    statusDetail,
    saved = true,
    registered = true,
  } = { ...defaults, ...own };
  const name = own.name ?? key;
  const address = `${key.replaceAll("_", "-")}.example.com`;
  const host = newHost(world, newMachine(world), name, address, clusterNamed(world, cluster, name));
  host.status = status;
  host.statusDetail = statusDetail;
  host.reported = hasReportedIn(status);
  host.reachable = answersIn(status);
  host.agentSilent = status === "non_responsive";
  host.bricksUp = status === "up";
  editSettings(world, host, defaults);
  editSettings(world, host, own);
  if (host.reported && registered) host.installed = settingsToInstall(world, host);
  editInstalled(world, host, { ...defaults, ...own });
  describeNetworks(world, host, [defaults, own], saved);
  Object.assign(world.behaviourOf(name), defaults.behaviour, own.behaviour);
  if (registered) world.register(host);
  else world.spareMachines.set(host.address, host);
}

export function buildHosts(world: World, fleet: FleetDescription, count: number): void {
  const defaults = fleet.hostDefaults ?? {};
  const nicNames = isNameList(defaults.nics) ? defaults.nics : DEFAULT_NICS;
  world.stockNics = (serial) => nicNames.map((name, index) => stockNic(serial, name, index));
  const generated = Object.fromEntries(Array.from({ length: count }, (_, index) => [`node${index + 1}`, {}]));
  for (const [key, description] of overlay<HostDescription>(generated, fleet.hosts))
    buildHost(world, key, defaults, description);
}
