/** The host before the first step. */
import { NO_ADDRESS } from "../../model/address.js";
import { named, sorted } from "../../model/compare.js";
import type { DesiredNetwork } from "../../model/desired.js";
import type { Hazard } from "../../model/hazard.js";
import type { Layout } from "../../model/layout.js";
import { MARKERS } from "../../model/marker.js";
import type { HostPlan } from "../../model/plan.js";
import { isAboutLayout } from "../changes.js";
import { HIDDEN_AGENT } from "../host/agent-places.js";
import { PATHS } from "../host/fields.js";
import { NEVER_INSTALLED } from "../host/step-list.js";
import { definitionIn, factOf, itemsIn, listOf, NONE, observedAgents, observedLayout } from "./facts.js";
import { blank, ipFrom, withAttachment, withLines } from "./layout-lines.js";
import { definedIn, NO_HOST, NO_LAYOUT, type Sketch, type Values } from "./sketch.js";

/** One host's plan, with what the rest of the plan says about how to read it. */
export interface Reading {
  readonly plan: HostPlan;
  readonly apiVersion: 3 | 4;
  readonly knownHazards: readonly Hazard[];
  /** The first release observed less, and showed fewer losses. */
  readonly isFirstRelease: boolean;
}

/** `assumed`: it has never reported its networks. `unseen`: it was between two statuses, or they were not needed. */
export type Sight = "seen" | "assumed" | "unseen";

export function sightOf(plan: HostPlan): Sight {
  const [status, networks] = [factOf(plan, "status"), factOf(plan, "networks")];
  if (plan.id === null || (NEVER_INSTALLED.includes(status ?? "") && itemsIn(networks).length === 0)) return "assumed";
  if (networks !== undefined) return "seen";
  const layouts = layoutsSent(plan);
  const guesses = layouts.some(({ nics }) => nics.includes(UNKNOWN_NIC));
  const isInstalling = plan.steps.some(({ reason }) => /no longer installing/.test(reason));
  return guesses || (isInstalling && showsAllAsNew(plan)) ? "assumed" : "unseen";
}

const declaredManagement = (plan: HostPlan): DesiredNetwork | undefined =>
  plan.desired.networks?.find(({ name }) => definitionIn(plan, name)?.management);

/** A host may report its networks before its installation ends. Its management network is then no line of the diff. */
function showsAllAsNew(plan: HostPlan): boolean {
  const lines = plan.changes.filter(isAboutLayout);
  const management = declaredManagement(plan);
  const isManagementNew = management?.interface
    ? lines.some(({ field }) => field === `networks.${management.name}.interface`)
    : layoutsSent(plan).length === 0;
  return isManagementNew && lines.every(({ before }) => before === null);
}

const UNKNOWN_NIC = "{management NIC}";

const layoutsSent = ({ steps }: HostPlan): Layout[] =>
  steps.flatMap(({ operation }) => (operation.kind === "set-networks" ? operation.layout : []));

export const blankOn = ({ apiVersion }: Reading, network: string, carrier: string): Layout["attachments"][number] =>
  blank(network, carrier, apiVersion === 4 ? NO_ADDRESS : undefined);

/** What an installation is taken to leave: the management network, with a lease. */
export function assumedLayout(reading: Reading): Layout {
  const { plan } = reading;
  const { bonds } = plan.desired;
  const [sent] = layoutsSent(plan);
  const declared = declaredManagement(plan);
  const network = declared?.name ?? sent?.attachments.find((one) => one.interface === UNKNOWN_NIC)?.network;
  const carrier = named(bonds, declared?.interface)?.slaves?.[0] ?? declared?.interface ?? UNKNOWN_NIC;
  const layout = { ...NO_LAYOUT, nics: sent?.nics ?? [] };
  return network === undefined
    ? layout
    : withAttachment(layout, { ...blankOn(reading, network, carrier), ipv4: ipFrom("dhcp") });
}

/** With no facts, the diff is taken at its word. The applier waits, and plans such a host again before it writes. */
function claimedLayout({ plan }: Reading): Layout {
  const { bonds = [], networks = [], labels = [] } = plan.desired;
  const declared: Layout = {
    nics: [],
    bonds: bonds.flatMap(({ name, slaves }) => (slaves ? { name, slaves, options: {} } : [])),
    attachments: networks.flatMap(({ name, absent, sync: _, ...own }) =>
      absent ? [] : { ...blank(name, "?"), ...own },
    ),
    labels: labels.flatMap((entry) => entry.names.map((name) => ({ name, interface: entry.interface }))),
  };
  return withLines(layoutsSent(plan).at(-1) ?? declared, plan.changes, "before");
}

function powerValues(plan: HostPlan): Values {
  const [, enabled, kdump, proxies] =
    /^enabled (\w+), kdump (\w+), proxies (.*)$/.exec(factOf(plan, "powerManagement") ?? "") ?? [];
  return {
    "powerManagement.enabled": enabled,
    "powerManagement.kdump": kdump === NONE ? undefined : kdump,
    "powerManagement.proxies": proxies && itemsIn(proxies),
  };
}

export function startOf(reading: Reading): Sketch {
  const { plan, apiVersion, isFirstRelease } = reading;
  if (plan.id === null) return NO_HOST;
  const fields = [...Object.values(PATHS).map((path) => path.join(".")), "cluster"];
  const values = definedIn({
    ...Object.fromEntries(fields.map((field) => [field, factOf(plan, field)])),
    ...powerValues(plan),
    tags: sorted(listOf(plan, "tags")),
    permissions: listOf(plan, "permissions"),
  });
  const [markers, agents] = [itemsIn(factOf(plan, "markers")), observedAgents(plan)];
  const mayHide = apiVersion === 3 && values["powerManagement.enabled"] === "false" && agents.length === 1;
  const layouts = {
    seen: () => observedLayout(plan),
    assumed: () => assumedLayout(reading),
    unseen: () => claimedLayout(reading),
  };
  const placesAgents =
    plan.steps.some(({ operation }) => "firstAgent" in operation) ||
    plan.changes.some(({ field }) => field === HIDDEN_AGENT.join("."));
  return {
    exists: true,
    values,
    status: factOf(plan, "status"),
    deployed: factOf(plan, "hostedEngine") !== undefined,
    markers,
    layout: layouts[sightOf(plan)](),
    unsaved: markers.includes(MARKERS.unsaved),
    agents,
    hidesAgent: mayHide && (!isFirstRelease || placesAgents),
  };
}
