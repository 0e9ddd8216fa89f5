/** Each is far above real use. Together they keep any input within 512 MB of heap, which is what Node takes of 1 GB. */
export const MEBIBYTE = 2 ** 20;
/** Of one file, and of all files together. */
export const MAX_CONFIG_BYTES = 16 * MEBIBYTE;
export const MAX_PLAN_BYTES = 96 * MEBIBYTE;
export const MAX_PLAN_VALUES = 3_000_000;
export const MAX_SNAPSHOT_BYTES = 64 * MEBIBYTE;
export const MAX_SNAPSHOT_VALUES = 3_000_000;
export const MAX_SECRET_BYTES = MEBIBYTE;
export const MAX_NESTING = 64;
/** Of all files together. */
export const MAX_LINES = 1_000_000;
/** Keys, values, lists and mappings as they are written, in all files together. */
export const MAX_WRITTEN = 1_000_000;
/** YAML tokens in one host, profile or other entry, which the parser holds all at once. */
export const MAX_ENTRY_TOKENS = 100_000;
/** Values in a configuration once aliases, ranges and profiles are expanded. */
export const MAX_VALUES = 1_000_000;
/** What a value counts as when it is worked out for each host, since the mappings around it are copied too. */
export const COMPUTED_SIZE = 8;
export const MAX_HOSTS = 50_000;
/** The search for mistakes ends here. */
export const MAX_PROBLEMS = 20_000;

/** What the files of one configuration have used up so far. */
export interface Usage {
  written: number;
  mergedKeys: number;
  /** The values that ranges of networks come to. */
  inRanges: number;
}

export const describeLimit = (limit: number): string =>
  limit % 1e6 === 0 ? `${limit / 1e6} million` : limit.toLocaleString("en-US");
