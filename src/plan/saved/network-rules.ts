/** What the network operations do. */
import { type Ipv4, sameIp } from "../../model/address.js";
import { sameBondOptions } from "../../model/bond.js";
import { named, sameSet } from "../../model/compare.js";
import { type Attachment, attachmentOf, attachmentsOn, type Layout, sameLayout } from "../../model/layout.js";
import type { NetworkOperation } from "../../model/operation.js";
import { asVlanName } from "../../model/vlan-name.js";
import { inheritedFrom } from "../wiring/per-nic-calls.js";
import { addressReason, detachReason, layoutReason } from "../wiring/reasons.js";
import { definitionIn, factOf, itemsIn, observedOutside } from "./facts.js";
import { ipFrom, withAttachment, withBond, without } from "./layout-lines.js";
import type { Objection, Place, Rule, Rules } from "./rule.js";
import type { Sketch } from "./sketch.js";
import { blankOn, sightOf } from "./start.js";

type Kind<Name> = NetworkOperation & { readonly kind: Name };

const rewired = (layout: Layout): Partial<Sketch> => ({ layout, unsaved: true });

const hasRepeats = (names: readonly string[]): boolean => new Set(names).size < names.length;

function layoutObjections(
  { layout, sync, save }: Kind<"set-networks">,
  { plan, before, apiVersion }: Place,
): Objection[] {
  const { nics, bonds, attachments, labels } = layout;
  const networks = attachments.map(({ network }) => network);
  const names = [
    networks,
    sync,
    bonds.flatMap(({ slaves }) => slaves),
    ...[bonds, labels].map((list) => list.map(({ name }) => name)),
  ];
  const isSeen = sightOf(plan) === "seen" && plan.action === "change";
  const moves = factOf(plan, "cluster") !== plan.cluster;
  return [
    names.some(hasRepeats) && "lists something twice",
    bonds.some(({ slaves }) => slaves.length === 0) && "has a bond without slaves",
    sameLayout(before.layout, layout) && sync.length === 0 && "changes nothing",
    !sameSet(nics, before.layout.nics) && "has other interfaces than were observed",
    apiVersion === 3 &&
      (save || !sameLayout({ ...layout, labels: before.layout.labels }, layout)) &&
      "does more than API v3 can in one call",
    // API v4 detaches a network that is wrongly marked so.
    ...attachments.map(
      ({ network, unmanaged = false }) =>
        sightOf(plan) !== "unseen" &&
        unmanaged !== (definitionIn(plan, network) === null) &&
        `is wrong about whether ${network} is managed`,
    ),
    ...sync.map(
      (network) =>
        (!networks.includes(network) ||
          (isSeen && !moves && !itemsIn(factOf(plan, "out of sync")).includes(network))) &&
        `re-applies ${network}, which is not out of sync`,
    ),
  ];
}

/** A per-NIC call acts on whatever its device carries. One that is out of sync may sit on another tag. */
function deviceObjection({ device, network }: { device: string; network: string }, { plan, before }: Place): Objection {
  const base = attachmentOf(before.layout, network)?.interface;
  const definition = definitionIn(plan, network);
  const isTagKnown =
    definition && !itemsIn(factOf(plan, "out of sync")).includes(network) && factOf(plan, "cluster") === plan.cluster;
  const entry = definition?.vlan === undefined ? base : `${base}.${definition.vlan}`;
  const isThere =
    isTagKnown || plan.id === null ? device === entry : device === base || asVlanName(device)?.base === base;
  return !(base && isThere) && sightOf(plan) !== "unseen" && `looks for ${network} on ${device}, where it is not`;
}

const outsideMaintenance = ({ before: { status }, earlier }: Place): Objection =>
  status !== "maintenance" &&
  !earlier.some(({ kind }) => kind === "wait") &&
  "comes while the host is not in maintenance";

const isAttached = (network: string, { before }: Place): Objection =>
  attachmentOf(before.layout, network) && `attaches ${network}, which the host has`;

/** A bond dissolves with its last network. */
const RELEASE: Rule<Kind<"detach" | "delete-bond">> = {
  effect({ network }, { before }) {
    const old = attachmentOf(before.layout, network);
    const layout = without(before.layout, [old]);
    const bonds = layout.bonds.filter(({ name }) => name !== old?.interface || attachmentsOn(layout, name).length > 0);
    return rewired({ ...layout, bonds });
  },
  objections: (operation, place) => [
    deviceObjection(operation, place),
    operation.kind === "detach" && outsideMaintenance(place),
  ],
  reason({ device, network }, place, after) {
    const old = attachmentOf(place.before.layout, network) ?? blankOn(place, network, device);
    const dissolves = after.layout.bonds.length < place.before.layout.bonds.length;
    return detachReason(old) + (dissolves ? `, which removes ${old.interface}` : "");
  },
};

/** Of a network that the host neither has nor declares, only the diff says that it comes with the label. */
function broughtBy({ label, interface: carrier }: Kind<"add-label">, place: Place): Attachment[] {
  const { plan, before } = place;
  const shown = plan.changes.filter(
    ({ path, after }) => path[0] === "networks" && path[2] === "interface" && after === carrier,
  );
  const had = itemsIn(factOf(plan, "networks"));
  const declared = (plan.desired.networks ?? []).map(({ name }) => name);
  return [...new Set([...had, ...declared, ...shown.map(({ path }) => path[1] ?? "")])]
    .filter((network) => !attachmentOf(before.layout, network))
    .filter((network) => definitionIn(plan, network) === undefined || definitionIn(plan, network)?.label === label)
    .map((network) => blankOn(place, network, carrier));
}

function takenBy({ label, interface: carrier }: Kind<"remove-label">, { plan, before }: Place): Attachment[] {
  const isShown = (network: string): boolean =>
    plan.changes.some(({ field }) => field === `networks.${network}.interface`);
  return attachmentsOn(before.layout, carrier).filter(({ network }) => {
    const definition = definitionIn(plan, network);
    return definition === undefined ? isShown(network) : definition?.label === label;
  });
}

/** No fact holds DHCP without a lease, and in the first release none held an address. The declaration is believed then. */
function strayOn(device: string, network: string, { plan, later, isFirstRelease }: Place): Ipv4 | undefined {
  const fact = observedOutside(plan).find((one) => one.device === device && one.family === "ipv4");
  if (fact) return ipFrom(fact.ip ?? "dhcp");
  if (plan.id === null || later.some((one) => one.kind === "update-nic" && one.network === network)) return undefined;
  const ipv4 = named(plan.desired.networks, network)?.ipv4;
  return isFirstRelease || ipv4?.method === "dhcp" ? ipv4 : undefined;
}

const along = (carried: readonly Attachment[]): string =>
  carried.length > 0 ? `, with ${carried.map(({ network }) => network).join(", ")}` : "";

export const NETWORK_RULES: Rules<NetworkOperation> = {
  "set-networks": {
    effect: ({ layout, save }) => ({ layout, unsaved: !save }),
    objections: layoutObjections,
    reason: ({ layout, sync, save }, { before }) => layoutReason(before.layout, layout, sync) + (save ? "; save" : ""),
  },
  "save-networks": {
    effect: () => ({ unsaved: false }),
    reason: () => "save the networks, so that they survive a reboot",
  },
  "remove-unmanaged": {
    effect: ({ network }, { before: { layout } }) => rewired(without(layout, [attachmentOf(layout, network)])),
    objections: ({ network }, { plan, before }) => [
      (!attachmentOf(before.layout, network) || Boolean(definitionIn(plan, network))) &&
        `finds no unmanaged network ${network}`,
    ],
    reason: ({ network }, { before }) =>
      `remove unmanaged network ${network} from ${attachmentOf(before.layout, network)?.interface}`,
  },
  "add-label": {
    effect(operation, place) {
      const layout = broughtBy(operation, place).reduce(withAttachment, place.before.layout);
      return rewired({
        ...layout,
        labels: [...layout.labels, { name: operation.label, interface: operation.interface }],
      });
    },
    objections: ({ label }, { before }) => [
      named(before.layout.labels, label) && `adds the label ${label}, which the host has`,
    ],
    reason: (operation, place) =>
      `put label ${operation.label} on ${operation.interface}${along(broughtBy(operation, place))}`,
  },
  "remove-label": {
    effect(operation, place) {
      const layout = without(place.before.layout, takenBy(operation, place));
      return rewired({ ...layout, labels: layout.labels.filter(({ name }) => name !== operation.label) });
    },
    objections: ({ label, interface: carrier }, { before }) => [
      named(before.layout.labels, label)?.interface !== carrier && `finds no label ${label} on ${carrier}`,
    ],
    reason: (operation, place) =>
      `remove label ${operation.label} from ${operation.interface}${along(takenBy(operation, place))}`,
  },
  "create-bond": {
    effect: ({ bond, network }, place) =>
      rewired(withAttachment(withBond(place.before.layout, bond), blankOn(place, network, bond.name))),
    objections: ({ bond, network }, place) => [
      isAttached(network, place),
      hasRepeats(bond.slaves) && "lists a slave twice",
    ],
    reason: ({ bond, network }) => `create ${bond.name} from ${bond.slaves.join(", ")}, with ${network}`,
  },
  "delete-bond": RELEASE,
  detach: RELEASE,
  attach: {
    effect({ device, network }, place) {
      const ipv4 = definitionIn(place.plan, network)?.vlan === undefined && strayOn(device, network, place);
      const attachment = { ...blankOn(place, network, device), ...(ipv4 && { ipv4: inheritedFrom(ipv4) }) };
      return rewired(withAttachment(place.before.layout, attachment));
    },
    objections: ({ network }, place) => [isAttached(network, place)],
    reason: ({ device, network }) => `attach ${network} to ${device}`,
  },
  "update-nic": {
    effect({ network, ipv4, bondOptions }, { before: { layout } }) {
      const old = attachmentOf(layout, network);
      if (!old) return {};
      const bond = named(layout.bonds, old.interface);
      const retuned = bond && bondOptions ? withBond(layout, { ...bond, options: bondOptions }) : layout;
      return rewired(withAttachment(retuned, { ...old, ipv4 }));
    },
    objections: (operation, place) => [
      deviceObjection(operation, place),
      outsideMaintenance(place),
      definitionIn(place.plan, operation.network)?.management &&
        !operation.checkConnectivity &&
        "leaves the connection to the engine unchecked",
      !operation.bondOptions &&
        named(place.before.layout.bonds, attachmentOf(place.before.layout, operation.network)?.interface) &&
        "leaves out the options of its bond",
    ],
    reason({ network, device, ipv4, bondOptions }, place) {
      const old = attachmentOf(place.before.layout, network) ?? blankOn(place, network, device);
      const bond = named(place.before.layout.bonds, old.interface);
      const retunes = bond && bondOptions && device === bond.name && !sameBondOptions(bond.options, bondOptions);
      const parts = [
        (!retunes || !sameIp(old.ipv4, ipv4)) && addressReason({ ...old, ipv4 }),
        retunes && `change the options of ${bond.name}`,
      ];
      return parts.filter(Boolean).join("; ");
    },
  },
};
