const MOST_NAMES = 10;

/** The names for a message, such as `gs1, gs2`. A long list ends in `and 290 more`. */
export const someOf = (names: readonly string[]): string =>
  names.length > MOST_NAMES
    ? `${names.slice(0, MOST_NAMES).join(", ")} and ${names.length - MOST_NAMES} more`
    : names.join(", ");
