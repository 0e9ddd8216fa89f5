/** Names and texts that could be taken for lists, paths, keywords or markup. */

export const NETWORK_NAMES = [
  "storage",
  "Storage",
  "none",
  "absent",
  "a, b",
  "vm.100",
  "rack [4]",
  "R&D: <new>",
  "it's 50% (or so)",
  "zürich-backup-network",
];

export const PROFILE_NAMES = ["plain", "none", "a, b", "x.y [1]"];

export const LABELS = ["red", "blue-2", "absent"];

export const TEXTS = ["", "none", "absent", "rack 4, row [b]", 'a <b> & "c"', "a -> b: ü.", "010"];

/** These follow the sandbox's name, since such names are engine-wide. */
export const TAG_ENDINGS = [".a", "-none", "_B.c"];
export const CLUSTER_ENDINGS = ["-b", ".c.none"];
export const POOL_ENDINGS = ["", " a, b", ".none [2]"];
