/** To take the default route, a static network may go on DHCP between two calls. A run can end in between. */
import { attachmentOf } from "../../model/layout.js";
import type { Step } from "../../model/plan.js";
import type { RollbackPoint } from "../../model/rollback-point.js";
import type { LiveHost } from "../live-host.js";

export function detourIn(steps: readonly Step[]): RollbackPoint["detour"] {
  const layouts = steps.flatMap(({ operation }) => (operation.kind === "set-networks" ? [operation.layout] : []));
  for (const { network, ipv4 } of layouts.at(-1)?.attachments ?? []) {
    const passesDhcp = layouts.some((layout) => attachmentOf(layout, network)?.ipv4?.method === "dhcp");
    if (passesDhcp && ipv4?.method === "static") return { network, ipv4 };
  }
  return undefined;
}

/** Gives the network its static address back, which the files need not declare. */
export async function endDetour(host: LiveHost, point: RollbackPoint): Promise<void> {
  if (!point.detour) return;
  const { network, ipv4 } = point.detour;
  await host.reread(["networks"]);
  const attachment = host.layout && attachmentOf(host.layout, network);
  if (attachment?.ipv4?.method !== "dhcp") return;
  host.progress(`giving ${network} its static address back`);
  const state = host.existing().status === "maintenance" ? "maintenance" : undefined;
  const previous = {
    name: host.name,
    state,
    networks: [{ name: network, interface: attachment.interface, ipv4 }],
  } as const;
  await host.run.rollbacks?.rollBack(host.existing(), { ...point, previous, lacksLayout: undefined });
  await host.rereadAll();
}
