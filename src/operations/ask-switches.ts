/** `plan --lldp`: asks the switch ports under each change, at one request for each NIC. */

import type { Engine } from "../engine/engine.js";
import { requirementOf } from "../model/boundaries.js";
import { named } from "../model/compare.js";
import type { Cluster, CurrentHost } from "../model/current.js";
import { groupBy } from "../model/group-by.js";
import type { Layout } from "../model/layout.js";
import type { Note } from "../model/plan.js";
import { nicsOf, switchNotes, touchedCarriers } from "../plan/index.js";
import type { Comparison } from "./compare-fleet.js";

export const NO_LLDP = `This engine does not report LLDP, which needs ${requirementOf("lldp")}, and from ${requirementOf("lldpNeedsLevel")} a cluster of level 4.2.`;

interface ChangedHost {
  readonly name: string;
  readonly host: CurrentHost;
  readonly cluster: Cluster;
  readonly layout: Layout;
  readonly carriers: readonly string[];
}

/** In the order of the apply, so the last entry of a host has its final layout. */
function changedHostsOf({ draft }: Comparison): ChangedHost[] {
  const pushes =
    "definitions" in draft ? draft.definitions.flatMap(({ steps }) => steps.flatMap((step) => step.pushes)) : [];
  return [
    ...pushes
      .filter(({ effect }) => effect !== "takes")
      .map(({ host, cluster, layout, attachment }) => ({
        name: host.name,
        host,
        cluster,
        layout,
        carriers: [attachment.interface],
      })),
    ...draft.ordered.flatMap(({ draft: { input, layout } }) => {
      const { desired, current: host, targetCluster } = input;
      if (!host?.networking || !layout) return [];
      return [
        {
          name: desired.name,
          host,
          cluster: targetCluster,
          layout,
          carriers: touchedCarriers(host.networking.layout, layout, []),
        },
      ];
    }),
  ];
}

async function ask({ name, host, cluster, layout, carriers }: ChangedHost, engine: Engine): Promise<Note[]> {
  if (carriers.length > 0 && !cluster.capabilities.lldp)
    return [{ host: null, message: NO_LLDP, code: "no-lldp", warning: true }];
  const nics = carriers
    .flatMap((carrier) => nicsOf(carrier, layout))
    .flatMap((nic) => named(host.networking?.devices, nic) ?? []);
  const ports = new Map(
    await Promise.all(nics.map(async (nic) => [nic.name, await engine.readSwitchPort(host, nic)] as const)),
  );
  return carriers
    .flatMap((carrier) => switchNotes(carrier, layout, cluster, ports))
    .map((message) => ({ host: name, message, code: "switch-disagrees", warning: true }));
}

export async function askSwitches(comparison: Comparison, engine: Engine): Promise<Note[]> {
  const byHost = [...groupBy(changedHostsOf(comparison), ({ host }) => host.id).values()];
  const notes = await Promise.all(
    byHost.map((own) =>
      ask({ ...(own.at(-1) ?? own[0]), carriers: [...new Set(own.flatMap(({ carriers }) => carriers))] }, engine),
    ),
  );
  return [...new Map(notes.flat().map((note) => [JSON.stringify(note), note])).values()];
}
