/** What each network call makes of a layout. */
import { type Ipv4, NO_ADDRESS } from "./address.js";
import { type Settings, setting } from "./compare.js";
import type { Cluster } from "./current.js";
import { type Attachment, attachmentOf, attachmentsOn, type Layout } from "./layout.js";
import type { NetworkOperation, Operation } from "./operation.js";

export const NO_LAYOUT: Layout = { nics: [], bonds: [], attachments: [], labels: [] };

type NetworkChange = Exclude<NetworkOperation, { kind: "save-networks" }>;

const NETWORK_CHANGES: readonly Operation["kind"][] = [
  "set-networks",
  "remove-unmanaged",
  "add-label",
  "remove-label",
  "create-bond",
  "delete-bond",
  "attach",
  "detach",
  "update-nic",
];

export const changesNetworks = (operation: Operation): operation is NetworkChange =>
  NETWORK_CHANGES.includes(operation.kind);

/** The label of each network that has one. */
export const networkLabelsOf = ({ networks }: Cluster): Settings =>
  Object.fromEntries(networks.flatMap(({ name, label }) => (label ? [[name, label]] : [])));

const without = (layout: Layout, isGone: (attachment: Attachment) => boolean): Layout => ({
  ...layout,
  attachments: layout.attachments.filter((one) => !isGone(one)),
});

function attached(layout: Layout, network: string, carrier: string): Layout {
  const others = layout.attachments.filter((one) => one.network !== network);
  return {
    ...layout,
    attachments: [...others, { network, interface: carrier, ipv4: NO_ADDRESS, dns: [], properties: {} }],
  };
}

/** A bond dissolves with its last network. */
function detached(layout: Layout, network: string): Layout {
  const carrier = attachmentOf(layout, network)?.interface;
  const rest = without(layout, (one) => one.network === network);
  return { ...rest, bonds: rest.bonds.filter(({ name }) => name !== carrier || attachmentsOn(rest, name).length > 0) };
}

export const withIpv4 = (layout: Layout, network: string, ipv4: Ipv4 | undefined): Layout => ({
  ...layout,
  attachments: layout.attachments.map((one) => (one.network === network ? { ...one, ipv4 } : one)),
});

export function layoutAfter(layout: Layout, operation: NetworkOperation, networkLabels: Settings = {}): Layout {
  switch (operation.kind) {
    case "set-networks":
      return operation.layout;
    case "save-networks":
      return layout;
    case "remove-unmanaged":
      return without(layout, ({ network }) => network === operation.network);
    case "add-label": {
      const { label: name, interface: carrier } = operation;
      const brought = Object.keys(networkLabels).filter(
        (one) => networkLabels[one] === name && !attachmentOf(layout, one),
      );
      const labels = [...layout.labels, { name, interface: carrier }];
      return brought.reduce<Layout>((now, network) => attached(now, network, carrier), { ...layout, labels });
    }
    case "remove-label": {
      const { label, interface: carrier } = operation;
      const labels = layout.labels.filter((one) => one.name !== label || one.interface !== carrier);
      const isTaken = (one: Attachment): boolean =>
        setting(networkLabels, one.network) === label && one.interface === carrier;
      return without({ ...layout, labels }, isTaken);
    }
    case "create-bond": {
      const { bond, network } = operation;
      const bonds = [...layout.bonds.filter(({ name }) => name !== bond.name), bond];
      return attached({ ...layout, bonds }, network, bond.name);
    }
    case "attach":
      return attached(layout, operation.network, operation.device);
    case "delete-bond":
    case "detach":
      return detached(layout, operation.network);
    case "update-nic": {
      const { network, ipv4, bondOptions: options = {} } = operation;
      const carrier = attachmentOf(layout, network)?.interface;
      const bonds = layout.bonds.map((bond) => (bond.name === carrier ? { ...bond, options } : bond));
      return withIpv4({ ...layout, bonds }, network, ipv4);
    }
  }
}
