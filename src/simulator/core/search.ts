/** The engine's search language: conditions, then `sortby`, then `page`. */
type FieldValue = string | number | undefined | readonly string[];
export type SearchFields<T> = Readonly<Record<string, (item: T) => FieldValue>>;

interface SearchOptions {
  readonly text: string;
  readonly max?: number;
  readonly caseSensitive: boolean;
}

type Predicate<T> = (item: T) => boolean;

const TAIL = /(?:^|\s)(?:sortby\s+(\S+)(?:\s+(asc|desc))?)?\s*(?:page\s+(\d+))?$/i;
const CONDITION = /^(?:([\w.]+)\s*(!=|>=|<=|=|<|>)\s*)?(?:"([^"]*)"|([^\s"=<>!]+))(?:\s+(?:(and|or)\s+)?|$)/i;

const fieldOf = <T>(fields: SearchFields<T>, name: string): ((item: T) => FieldValue) | undefined =>
  Object.hasOwn(fields, name.toLowerCase()) ? fields[name.toLowerCase()] : undefined;

const order = (a: FieldValue, b: FieldValue): number =>
  typeof a === "number" ? a - Number(b) : Number(String(a) > String(b)) - Number(String(a) < String(b));

function condition<T>(
  field: (item: T) => FieldValue,
  operator: string,
  value: string,
  caseSensitive: boolean,
): Predicate<T> {
  if (operator.startsWith("<") || operator.startsWith(">")) {
    const sign = operator.startsWith("<") ? -1 : 1;
    // Only numbers can be compared, so there are no ranges of names.
    return (item) =>
      typeof field(item) === "number" &&
      sign * order(field(item), value) >= (operator.endsWith("=") ? 0 : Number.MIN_VALUE);
  }
  const source = value.replace(/[\\^$.+?()[\]{}|]/g, "\\$&").replace(/[*%]+/g, ".*");
  const pattern = new RegExp(`^${source}$`, caseSensitive ? "s" : "is");
  const fits = (found: FieldValue): boolean =>
    typeof found === "object" ? found.some(fits) : found !== undefined && pattern.test(String(found));
  return (item) => fits(field(item)) === (operator === "=");
}

/**
 * Undefined for a syntax error or an unknown field. There are no brackets: `and` binds tighter than `or`, and `or`
 * tighter than conditions that merely follow each other, all of which must hold.
 */
function parseConditions<T>(text: string, fields: SearchFields<T>, caseSensitive: boolean): Predicate<T> | undefined {
  const clauses: Predicate<T>[][][] = [];
  let joint: string | undefined;
  let hasFreeText = false;
  for (let rest = text; rest !== ""; ) {
    const match = CONDITION.exec(rest);
    const field = match && fieldOf(fields, match[1] ?? "name");
    if (!match || !field) return undefined;
    const [whole, name, operator = "=", quoted, value = quoted ?? "", next] = match;
    if (name === undefined && (hasFreeText || /^(and|or)$/i.test(value))) return undefined;
    // After a joint the engine takes the first field that fits, and so reads `cluster.name` as `cluster`.
    if (joint && name?.includes(".") && fieldOf(fields, name.replace(/\..*/, ""))) return undefined;
    hasFreeText ||= name === undefined;
    if (joint === undefined) clauses.push([]);
    if (joint !== "and") clauses.at(-1)?.push([]);
    clauses
      .at(-1)
      ?.at(-1)
      ?.push(condition(field, operator, name ? value : `*${value}*`, caseSensitive));
    joint = next?.toLowerCase();
    rest = rest.slice(whole.length);
  }
  return (item) => clauses.every((clause) => clause.some((conditions) => conditions.every((holds) => holds(item))));
}

/** A query that the engine cannot read gives an empty list, not an error. */
export function search<T>(
  items: readonly T[],
  fields: SearchFields<T>,
  { text, max, caseSensitive }: SearchOptions,
): readonly T[] {
  const query = text.trim();
  const tail = TAIL.exec(query);
  const [, sortBy, direction, page] = tail ?? [];
  if (/[';]/.test(query) || (sortBy !== undefined && page !== undefined && direction === undefined)) return [];
  const number = Number(page ?? 1);
  const conditions = query.slice(0, tail?.index).trim();
  const matches = parseConditions(conditions, fields, caseSensitive);
  const sortKey = sortBy === undefined ? undefined : fieldOf(fields, sortBy);
  if (!matches || (sortBy !== undefined && !sortKey) || number < 1) return [];
  let result = conditions === "" ? items : items.filter(matches);
  const sign = direction?.toLowerCase() === "desc" ? -1 : 1;
  if (sortKey) result = result.toSorted((a, b) => sign * order(sortKey(a), sortKey(b)));
  const size = max ?? result.length;
  return result.slice((number - 1) * size, number * size);
}
