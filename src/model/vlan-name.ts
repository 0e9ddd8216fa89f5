const HIGHEST_TAG = 4094;

/** The parts of a name that a VLAN device could have. An InfiniBand partition, such as `ib0.8001`, has no such name. */
export function asVlanName(name: string): { readonly base: string; readonly vlan: number } | undefined {
  const [, base, tag] = /^(.+)\.(\d+)$/.exec(name) ?? [];
  return base !== undefined && Number(tag) <= HIGHEST_TAG ? { base, vlan: Number(tag) } : undefined;
}
