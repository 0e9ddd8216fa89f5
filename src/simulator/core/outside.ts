/** What becomes of addresses and VLAN devices that were made on the machine, when the agent changes its networks. */
import { usesNmstate } from "./bonds.js";
import { attachmentsOn, bondNamed, deviceNameOf, isPhysical, masterOf, vlanDevicesOn } from "./layout.js";
import type { Layout, Nic } from "./model.js";
import type { World } from "./world.js";

function without(layout: Layout, wiped: (device: string) => boolean): Layout {
  const kept = [...layout.outside].filter(([device]) => !wiped(device));
  return kept.length === layout.outside.size ? layout : { ...layout, outside: new Map(kept) };
}

/** No machine keeps them on a device that is gone, is a bond slave, or has been given a network. */
export function withoutDisplaced(nics: readonly Nic[], layout: Layout): Layout {
  if (layout.outside.size + layout.vlans.length === 0) return layout;
  const exists = (base: string): boolean => isPhysical(nics, base) || bondNamed(layout, base) !== undefined;
  const taken = layout.attachments.map(deviceNameOf);
  const vlans = layout.vlans.filter(({ name, base }) => exists(base) && !taken.includes(name));
  return without(
    vlans.length === layout.vlans.length ? layout : { ...layout, vlans },
    (device) =>
      !(exists(device) || vlans.some(({ name }) => name === device)) ||
      taken.includes(device) ||
      masterOf(layout, device) !== undefined,
  );
}

/** The agent takes a bond that it did not make for a new one, and switches its addresses off. A NIC is left alone. */
function nmstateWipes(before: Layout, after: Layout, device: string): boolean {
  const bond = bondNamed(after, device);
  const gainsNetwork = attachmentsOn(after, device).some((each) => !before.attachments.includes(each));
  return bond !== undefined && (bond !== bondNamed(before, device) || gainsNetwork);
}

/** Older agents write the device's file anew, and copy its addresses over only while a VLAN device uses it. */
function initscriptsWipe(before: Layout, after: Layout, device: string): boolean {
  const usedBefore = vlanDevicesOn(before, device).length > 0;
  const usedAfter = vlanDevicesOn(after, device).length > 0;
  // A network that is edited is removed first, and its VLAN device with it.
  const untouched = { ...after, attachments: after.attachments.filter((each) => before.attachments.includes(each)) };
  return usedBefore
    ? vlanDevicesOn(untouched, device).length === 0
    : usedAfter || bondNamed(before, device) !== bondNamed(after, device);
}

export function withoutWiped(world: World, nics: readonly Nic[], before: Layout, after: Layout): Layout {
  const wipes = usesNmstate(world) ? nmstateWipes : initscriptsWipe;
  return without(withoutDisplaced(nics, after), (device) => wipes(before, after, device));
}
