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
    return (item) =>
      sign * order(field(item), value) > 0 || (operator.endsWith("=") && order(field(item), value) === 0);
  }
  const source = value.replace(/[\\^$.+?()[\]{}|]/g, "\\$&").replace(/[*%]+/g, ".*");
  const pattern = new RegExp(`^${source}$`, caseSensitive ? "s" : "is");
  return (item) => [field(item) ?? []].flat().some((each) => pattern.test(String(each))) === (operator === "=");
}

/** Undefined for a syntax error or an unknown field. As in SQL, `and` binds tighter than `or`. */
function parseConditions<T>(text: string, fields: SearchFields<T>, caseSensitive: boolean): Predicate<T> | undefined {
  let group: Predicate<T>[] = [];
  const groups = [group];
  for (let rest = text; rest !== ""; ) {
    const match = CONDITION.exec(rest);
    const field = match && fieldOf(fields, match[1] ?? "name");
    if (!match || !field) return undefined;
    const value = match[3] ?? match[4] ?? "";
    group.push(condition(field, match[2] ?? "=", match[1] ? value : `*${value}*`, caseSensitive));
    if (match[5]?.toLowerCase() === "or") {
      group = [];
      groups.push(group);
    }
    rest = rest.slice(match[0].length);
  }
  return (item) => groups.some((conditions) => conditions.every((holds) => holds(item)));
}

/** A query that the engine cannot read gives an empty list, not an error. */
export function search<T>(
  items: readonly T[],
  fields: SearchFields<T>,
  { text, max, caseSensitive }: SearchOptions,
): readonly T[] {
  const query = text.trim();
  const tail = TAIL.exec(query);
  const [, sortBy, direction, page = "1"] = tail ?? [];
  const conditions = query.slice(0, tail?.index).trim();
  const matches = parseConditions(conditions, fields, caseSensitive);
  const sortKey = sortBy === undefined ? undefined : fieldOf(fields, sortBy);
  if (!matches || (sortBy !== undefined && !sortKey) || Number(page) < 1) return [];
  let result = conditions === "" ? items : items.filter(matches);
  const sign = direction?.toLowerCase() === "desc" ? -1 : 1;
  if (sortKey) result = result.toSorted((a, b) => sign * order(sortKey(a), sortKey(b)));
  const size = max ?? result.length;
  return result.slice((Number(page) - 1) * size, Number(page) * size);
}
