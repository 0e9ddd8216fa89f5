/** Brings hosts in line with a definition that has changed, one by one and with the safeguards of any other host change. */

import type { DesiredHost, DesiredNetwork } from "../../model/desired.js";
import { HostformError } from "../../model/diagnostic.js";
import type { Hazard } from "../../model/hazard.js";
import type { Plan } from "../../model/plan.js";
import { planFleet } from "../../operations/plan-fleet.js";
import type { Push } from "../../plan/index.js";
import { admit } from "../admission.js";
import { preflight } from "../preflight.js";
import type { RunBasis } from "../run.js";
import { runHosts } from "../run-hosts.js";
import { configOf } from "../side-plan.js";

export const withOnly = (name: string, networks: readonly DesiredNetwork[]): DesiredHost => ({
  name,
  unlisted: "keep",
  networks,
});

/** What the engine should have made of the host. */
export function goalOf({ effect, host, attachment: { network: name, interface: carrier, ipv4 } }: Push): DesiredHost {
  const goals = {
    brings: { name, interface: carrier, ipv4 },
    takes: { name, absent: true },
    rebuilds: { name, sync: true },
  } as const;
  return withOnly(host.name, [goals[effect]]);
}

/** The step that asked for this was accepted with its own hazards, which include the rebuilding of the network. */
const IMPLIED: readonly Hazard[] = ["gluster-bricks"];

export async function catchUp(hosts: readonly DesiredHost[], reviewed: Plan, basis: RunBasis): Promise<void> {
  if (hosts.length === 0) return;
  const settings = { ...basis.settings, allow: [...basis.settings.allow, ...IMPLIED] };
  const own = await planFleet(configOf(hosts), basis.engine);
  admit(own, basis.engine, settings);

  const plan = { ...reviewed, hosts: own.hosts };
  const outcomes = await runHosts(plan, await preflight(plan, { ...basis, settings }));
  const failures = outcomes
    .filter(({ outcome }) => outcome !== "changed")
    .map(({ name, reason, leftAs }) => [`${name} is not in sync.`, reason, leftAs].filter(Boolean).join(" "));
  if (failures.length > 0) throw new HostformError({ code: "not-converged", message: failures.join(" ") });
}
