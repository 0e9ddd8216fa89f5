/** Reads layouts back out of the words of a plan. */
import { type Ipv4, type Ipv6, NO_ADDRESS } from "../../model/address.js";
import { type Bond, optionNumber, withoutOptions } from "../../model/bond.js";
import { named, type Settings } from "../../model/compare.js";
import { type Attachment, attachmentOf, type Layout } from "../../model/layout.js";
import type { Change, FieldValue } from "../../model/plan.js";

/** The inverse of `formatIp`. Any other word is kept as a method, which then equals nothing. */
export function ipFrom(text: string): Ipv4 {
  const [, address, prefix, gateway] = /^([^/ ]+)\/(\d+)(?: via (\S+))?$/.exec(text) ?? [];
  if (address === undefined) return { method: text } as Ipv4;
  return { method: "static", address, prefix: Number(prefix), ...(gateway && { gateway }) };
}

export const blank = (network: string, carrier: string, ipv6?: Ipv6): Attachment => ({
  network,
  interface: carrier,
  ipv4: NO_ADDRESS,
  ipv6,
  dns: [],
  properties: {},
});

const put = <T>(items: readonly T[], old: T | undefined, next: T): T[] =>
  old ? items.map((item) => (item === old ? next : item)) : [...items, next];

export const withAttachment = (layout: Layout, next: Attachment): Layout => ({
  ...layout,
  attachments: put(layout.attachments, attachmentOf(layout, next.network), next),
});

export const without = (layout: Layout, gone: readonly (Attachment | undefined)[]): Layout => ({
  ...layout,
  attachments: layout.attachments.filter((one) => !gone.includes(one)),
});

export const withBond = (layout: Layout, next: Bond): Layout => ({
  ...layout,
  bonds: put(layout.bonds, named(layout.bonds, next.name), next),
});

const withSetting = (settings: Settings, name: string, value: string | undefined): Settings =>
  value === undefined ? withoutOptions(settings, [name]) : { ...settings, [name]: value };

function withValue(
  layout: Layout,
  [section, name = "", key, entry = "mode"]: Change["path"],
  value: FieldValue | null,
): Layout {
  const items = [value ?? []].flat();
  const [text] = items;
  if (section === "labels") {
    const others = layout.labels.filter((label) => label.interface !== name);
    return { ...layout, labels: [...others, ...items.map((label) => ({ name: label, interface: name }))] };
  }
  if (section === "bonds") {
    const bond = named(layout.bonds, name) ?? { name, slaves: [], options: {} };
    const options = withSetting(bond.options, entry, text && optionNumber(entry, text));
    return withBond(layout, key === "slaves" ? { ...bond, slaves: items } : { ...bond, options });
  }
  if (section !== "networks" || key === "sync") return layout;
  const old = attachmentOf(layout, name) ?? blank(name, "");
  return withAttachment(layout, {
    ...old,
    ...(key === "interface" && { interface: text ?? "" }),
    ...((key === "ipv4" || key === "ipv6") && { [key]: text === undefined ? undefined : ipFrom(text) }),
    ...(key === "dns" && { dns: items }),
    ...(key === "properties" && { properties: withSetting(old.properties, entry, text) }),
  });
}

/** The layout with one side of each of these lines taken at its word. */
export function withLines(layout: Layout, lines: readonly Change[], side: "before" | "after"): Layout {
  const edited = lines.reduce((now, line) => withValue(now, line.path, line[side]), layout);
  return {
    ...edited,
    bonds: edited.bonds.filter(({ slaves }) => slaves.length > 0),
    attachments: edited.attachments.filter((one) => one.interface !== ""),
  };
}
