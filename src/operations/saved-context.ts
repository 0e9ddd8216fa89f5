/** Stands in for the engine when the calls of a saved plan are spelled out again. What has an id gets a placeholder. */
import { capabilitiesOf } from "../engine/capabilities.js";
import type { CallContext } from "../engine/engine.js";
import { addressFields } from "../engine/v3/nic-elements.js";
import { version } from "../engine/version.js";
import { NO_ADDRESS } from "../model/address.js";
import type { Capabilities } from "../model/capabilities.js";
import type { ClusterNetwork, CurrentHost, Device, Networking } from "../model/current.js";
import type { Attachment, Layout } from "../model/layout.js";
import type { HostPlan, Plan } from "../model/plan.js";
import { asVlanName } from "../model/vlan-name.js";
import { definitionIn, factOf, itemsIn } from "../plan/saved/facts.js";
import type { Played } from "../plan/saved/replay.js";

/** The version decides first. On API v3 an engine may be newer inside than it says, so the others follow. */
export function capabilitiesFor({ engine: { apiVersion, version: text } }: Plan): Capabilities[] {
  const [major = 0, minor = 0, build = 0] = (/\d+(?:\.\d+)+/.exec(text)?.[0] ?? "").split(".").map(Number);
  const productVersion = version(major, minor, build);
  const others = apiVersion === 3 ? [4, 5, 6].map((one) => version(3, one)) : [];
  return [apiVersion === 3 ? Math.min(productVersion, version(3, 6)) : productVersion, ...others].map((generation) =>
    capabilitiesOf({ apiVersion, generation, productVersion }, generation),
  );
}

function networksOf(plan: HostPlan, layouts: readonly Layout[]): ClusterNetwork[] {
  const names = new Set(layouts.flatMap(({ attachments }) => attachments.map(({ network }) => network)));
  const unknown = { mtu: 0, vm: false, required: false, operational: true, roles: [], external: false };
  return [...names].flatMap((name) => {
    const definition = definitionIn(plan, name);
    return definition === null ? [] : { id: `{${name}}`, name, management: false, ...unknown, ...definition };
  });
}

/** No fact holds the tag of a network that is unmanaged, out of sync or brought by a label, so the stored body is believed about that. */
function tagFinder(
  plan: HostPlan,
  { attachments }: Layout,
  body: string,
): (attachment: Attachment) => number | undefined {
  const defined = ({ network }: Attachment): number | undefined => definitionIn(plan, network)?.vlan;
  const entryOf = (one: Attachment): string => `${one.interface}.${defined(one)}`;
  const entries = [...body.matchAll(/<name>([^<]+\.\d+)<\/name>\n *<network[ >]/g)].map(([, name = ""]) => name);
  const spare = new Set(entries.filter((entry) => !attachments.some((one) => entryOf(one) === entry)));
  return (one) => {
    const isOpen = !definitionIn(plan, one.network) || itemsIn(factOf(plan, "out of sync")).includes(one.network);
    const entry =
      isOpen && !entries.includes(entryOf(one)) && [...spare].find((name) => asVlanName(name)?.base === one.interface);
    return entry && spare.delete(entry) ? asVlanName(entry)?.vlan : defined(one);
  };
}

function networkingOf({ step, place: { plan }, after }: Played, layout: Layout): Networking {
  const tagOf = tagFinder(plan, after.layout, step.body ?? "");
  const devices = layout.attachments.map((attachment): Device => {
    const { network, interface: base, ipv4 = NO_ADDRESS } = attachment;
    const vlan = tagOf(attachment);
    const own = { id: "", network, ipv4: addressFields(ipv4) };
    return vlan === undefined
      ? { ...own, name: base, kind: "nic" }
      : { ...own, name: `${base}.${vlan}`, kind: "vlan", base, vlan };
  });
  return { layout, devices, outOfSync: [], attachmentIds: [] };
}

/** The parts of a host that the facts leave open. */
export interface Guess extends Pick<CurrentHost, "fenceAgents"> {
  /** The one that a network call is compared with, if the host has reported one. */
  readonly layout?: Layout;
}

export function contextOf(played: Played, { layout, fenceAgents }: Guess, capabilities: Capabilities): CallContext {
  const { plan, before, earlier } = played.place;
  const networks = networksOf(plan, [layout ?? before.layout, played.after.layout]);
  const cluster = {
    id: "",
    name: plan.cluster,
    level: "",
    comment: "",
    virt: true,
    gluster: false,
    capabilities,
    networks,
  };
  const context = { hostName: plan.name, cluster, fleet: { clusters: [] } };
  if (plan.id === null || earlier.some(({ kind }) => kind === "remove-host")) return context;
  const host: CurrentHost = {
    id: plan.id,
    name: plan.name,
    address: factOf(plan, "address") ?? "",
    clusterId: "",
    status: "",
    comment: "",
    port: 0,
    spm: false,
    runningVms: 0,
    powerManagement: { enabled: false, proxies: [] },
    hardware: {},
    markers: [],
    networking: layout && networkingOf(played, layout),
    fenceAgents,
  };
  return { ...context, host };
}
