/** Reads `observed`. Apply holds each fact against the engine, so the check may rest on them. */
import { pairsOf, type Settings, setting } from "../../model/compare.js";
import type { FenceAgent } from "../../model/current.js";
import type { Attachment, Layout } from "../../model/layout.js";
import type { HostPlan } from "../../model/plan.js";
import { ipFrom } from "./layout-lines.js";

export const NONE = "none";

export const factOf = ({ observed }: HostPlan, field: string): string | undefined => setting(observed, field);

export const itemsIn = (text: string | undefined): string[] =>
  text === undefined || text === NONE ? [] : text.split(", ");

/** A name may be `none` or hold a comma, so the diff's own list is taken where it spells the fact. */
export function listOf(plan: HostPlan, field: string): readonly string[] {
  const text = factOf(plan, field);
  const claimed = [plan.changes.find((change) => change.field === field)?.before ?? []].flat();
  return claimed.length > 0 && claimed.join(", ") === text ? claimed : itemsIn(text);
}

function settingsIn(text = NONE): Settings {
  const pairs = text === NONE ? [] : text.split(/, (?=[^\s=,]+=)/);
  return Object.fromEntries(pairs.map((pair) => [pair.slice(0, pair.indexOf("=")), pair.slice(pair.indexOf("=") + 1)]));
}

/** A value may itself look like a list of pairs, so the plan's own account is taken where it spells the fact. */
function propertiesOf(plan: HostPlan, network: string): Settings {
  const text = factOf(plan, `networks.${network}.properties`);
  if (!text?.includes(", ")) return settingsIn(text);
  const sent = plan.steps.flatMap(({ operation }) => ("layout" in operation ? operation.layout.attachments : []));
  const lines = plan.changes.filter(({ field }) => field.startsWith(`networks.${network}.properties.`));
  const claims = Object.entries({
    ...sent.find((one) => one.network === network)?.properties,
    ...Object.fromEntries(lines.map(({ path, before }) => [path[3], before])),
  });
  const claimed = Object.fromEntries(claims.filter((pair): pair is [string, string] => typeof pair[1] === "string"));
  return pairsOf(claimed).join(", ") === text ? claimed : settingsIn(text);
}

export interface Definition {
  readonly vlan?: number;
  readonly label?: string;
  readonly management: boolean;
  readonly gluster: boolean;
}

/** In the cluster that the host ends in. Null for a network that is not there, and undefined where the plan is silent. */
export function definitionIn(plan: HostPlan, network: string): Definition | null | undefined {
  const text = factOf(plan, `the definition of ${network}`);
  if (text === undefined || text === NONE) return text === NONE ? null : undefined;
  const traits = itemsIn(text);
  const after = (word: string): string | undefined => traits.find((one) => one.startsWith(word))?.slice(word.length);
  const vlan = after("VLAN ");
  return {
    vlan: vlan === undefined ? undefined : Number(vlan),
    label: after("label "),
    management: traits.includes("management"),
    gluster: traits.includes("gluster"),
  };
}

function attachmentIn(plan: HostPlan, network: string): Attachment {
  const fact = (key: string): string => factOf(plan, `networks.${network}.${key}`) ?? NONE;
  const [ipv4, ipv6] = [fact("ipv4"), fact("ipv6")].map((text) => (text === "unknown" ? undefined : ipFrom(text)));
  const properties = propertiesOf(plan, network);
  const unmanaged = definitionIn(plan, network) === null || undefined;
  return { network, interface: fact("interface"), ipv4, ipv6, dns: itemsIn(fact("dns")), properties, unmanaged };
}

export const observedLayout = (plan: HostPlan): Layout => ({
  nics: itemsIn(factOf(plan, "interfaces")),
  bonds: itemsIn(factOf(plan, "bonds")).map((name) => ({
    name,
    slaves: itemsIn(factOf(plan, `bonds.${name}.slaves`)),
    options: settingsIn(factOf(plan, `bonds.${name}.options`)),
  })),
  attachments: itemsIn(factOf(plan, "networks")).map((network) => attachmentIn(plan, network)),
  labels: itemsIn(factOf(plan, "labels")).map((text) => {
    const [name = "", carrier = ""] = text.split(" on ");
    return { name, interface: carrier };
  }),
});

export function observedAgents(plan: HostPlan): FenceAgent[] {
  const text = factOf(plan, "powerManagement.agents") ?? NONE;
  if (text === NONE) return [];
  return text
    .slice(0, -1)
    .split(/\), (?=[^\s=]+ \S* \(user )/)
    .map((entry) => {
      const [head = "", options] = entry.split(", options ");
      const [login = "", order] = head.split(", order ");
      const [name = "", username = ""] = login.split(" (user ");
      const [type = "", ...address] = name.split(" ");
      return { type, address: address.join(" "), username, order: Number(order), options: settingsIn(options) };
    });
}

export interface OutsideFact {
  readonly device: string;
  /** Undefined for a lease. */
  readonly ip?: string;
  readonly family: "ipv4" | "ipv6";
}

export const observedOutside = (plan: HostPlan): OutsideFact[] =>
  itemsIn(factOf(plan, "outside addresses")).map((text) => {
    const [ip = "", device = ""] = text.split(" on ");
    return { device, ip: ip.startsWith("a lease") ? undefined : ip, family: /:|ipv6/.test(ip) ? "ipv6" : "ipv4" };
  });

export const hasBricks = (plan: HostPlan): boolean => itemsIn(factOf(plan, "bricks")).length > 0;
