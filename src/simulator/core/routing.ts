/** The routes and name servers that a machine ends with, where they are not what the engine asked for. */
import { usesNmstate } from "./bonds.js";
import { attachmentOf, deviceNameOf } from "./layout.js";
import type { Attachment, Host } from "./model.js";
import type { World } from "./world.js";

const ROUTER = "fe80::1";

/** A request without name servers leaves a static host those that it has. */
function nameServersAfter({ layout }: Host, { running }: Attachment): readonly string[] {
  const keeps = running.defaultRoute && running.dns.length === 0 && running.ipv4.method !== "dhcp";
  return keeps ? layout.attachments.flatMap((each) => each.running.dns) : running.dns;
}

/** DHCP without the default route gets a routing table of its own. The device's profile keeps it when DHCP ends. */
function keepsOwnRouteTable({ layout }: Host, attachment: Attachment): boolean {
  const before = attachmentOf(layout, attachment.network);
  if (!before || attachment.running.ipv4.method === "dhcp") return false;
  const { bridged, ipv4, defaultRoute, ownRouteTable = false } = before.running;
  const sameDevice =
    bridged === attachment.running.bridged && (bridged || deviceNameOf(before) === deviceNameOf(attachment));
  return sameDevice && (ipv4.method === "dhcp" ? !defaultRoute : ownRouteTable);
}

export function routed(world: World, host: Host, attachment: Attachment): Attachment {
  if (world.release.version < 4) return attachment;
  const running = { ...attachment.running, dns: nameServersAfter(host, attachment) };
  if (usesNmstate(world) && keepsOwnRouteTable(host, attachment)) {
    running.ownRouteTable = true;
    running.defaultRoute = false;
  }
  const hasRouter = world.behaviourOf(host.name).routerAdvertisements?.includes(attachment.network);
  if (hasRouter && running.ipv6.method.endsWith("autoconf")) running.advertisedGateway = ROUTER;
  return { ...attachment, running };
}
