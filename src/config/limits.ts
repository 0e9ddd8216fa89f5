/** Each is far above real use, and keeps a wrong or hostile file from exhausting time and memory. */
export const MEBIBYTE = 2 ** 20;
export const MAX_CONFIG_BYTES = 16 * MEBIBYTE;
export const MAX_PLAN_BYTES = 256 * MEBIBYTE;
export const MAX_SECRET_BYTES = MEBIBYTE;
export const MAX_NESTING = 64;
/** Values in a configuration once aliases and profiles are spelled out. */
export const MAX_VALUES = 5_000_000;
