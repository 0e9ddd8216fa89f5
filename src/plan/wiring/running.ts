/** From engine 3.6 on, an attachment is what the engine wants. While it is out of sync, the machine runs something else. */

import type { Networking } from "../../model/current.js";
import type { Attachment, Layout } from "../../model/layout.js";
import { differsIn } from "../../model/mismatch.js";
import { ipv4Of, runningIp } from "../../model/reported-ip.js";

type Reading = Pick<Networking, "layout" | "devices" | "outOfSync">;

export function runningAttachment({ devices, outOfSync }: Reading, stored: Attachment): Attachment {
  const entry = outOfSync.find(({ network }) => network === stored.network);
  const device = devices.find(({ network }) => network === stored.network);
  if (!entry || !device) return stored;
  return {
    ...stored,
    ...(differsIn(entry, "ipv4") && { ipv4: ipv4Of(device.ipv4) }),
    ...(differsIn(entry, "ipv6") && { ipv6: runningIp(device, "ipv6") }),
  };
}

/** The layout with the addresses that the machine runs, on the networks for which `counts` holds. */
export const runningLayout = (reading: Reading, counts: (network: string) => boolean = () => true): Layout => ({
  ...reading.layout,
  attachments: reading.layout.attachments.map((one) => (counts(one.network) ? runningAttachment(reading, one) : one)),
});
