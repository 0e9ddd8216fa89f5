/** What each hazard means, in the order in which they are listed to the user. */
export const HAZARDS = {
  "remove-host": "a host is removed",
  "detach-network": "a network leaves a host",
  "management-network": "the management network, or the bond under it, changes",
  "recreate-bond": "a bond is removed and made anew, which interrupts its networks twice",
  maintenance: "a running host must be deactivated for a change",
  "gluster-bricks": "an address that bricks may use changes or goes",
  "lose-address": "an address or gateway goes that the files do not mention",
  "remove-fence-agent": "a fence agent is removed",
  "remove-network": "a logical network, vNIC profile or cluster is removed, or a network is unassigned",
  "all-hosts-at-once": "the engine reconfigures hosts by itself, all at once, whatever maxUnavailable says",
  "hosted-engine": "the host that runs the engine is disturbed, or a hosted-engine deployment goes",
  "remove-mac-pool": "a MAC pool is removed",
  "write-luns": "a new storage domain is made on LUNs, unless they hold one to import",
  "raise-level": "a compatibility level rises, which cannot be undone",
} as const;

export type Hazard = keyof typeof HAZARDS;

export const HAZARD_NAMES = Object.keys(HAZARDS) as readonly Hazard[];

export const inHazardOrder = (hazards: readonly Hazard[]): Hazard[] =>
  HAZARD_NAMES.filter((hazard) => hazards.includes(hazard));

/** All that a saved plan can know of when it does not say what it knows. */
export const FIRST_HAZARDS: readonly Hazard[] = [
  "remove-host",
  "detach-network",
  "management-network",
  "maintenance",
  "gluster-bricks",
];
