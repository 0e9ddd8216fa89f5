/** Every small edit of a JSON document, one at a time. */
export interface Edit<T> {
  /** Such as `change hosts.*.steps.*.reason`, or `drop`, `repeat`, `swap` or `add`. */
  readonly what: string;
  readonly result: T;
}

type Key = string | number;

/** Values that the schema accepts in the same place, so that the edit gets past it. */
const KINDRED: readonly (readonly string[])[] = [
  ["add", "change", "replace", "remove"],
  ["up", "maintenance", "absent"],
  ["GET", "POST", "PUT", "DELETE"],
  ["none", "dhcp"],
  ["remove-host", "activate", "save-networks", "wait"],
  ["attach", "detach", "delete-bond"],
  ["create-tag", "assign-tag", "unassign-tag"],
  ["add-label", "remove-label"],
  ["approve", "install"],
  ["networks", "tags"],
  ["cluster", "dc"],
];

function othersFor(value: unknown): unknown[] {
  if (typeof value === "boolean") return [!value];
  if (typeof value === "number") return [value + 1];
  if (typeof value !== "string") return ["other"];
  const kindred = KINDRED.filter((values) => values.includes(value)).flat();
  const digit = value.replace(/\d(?=\D*$)/, (last) => String((Number(last) + 1) % 10));
  return [...new Set([...kindred, digit === value ? `${value}x` : digit, null])].filter((other) => other !== value);
}

/** Keys that an object may lack, by one that tells what it is. */
const ADDITIONS: readonly [has: string, added: object][] = [
  ["operation", { tentative: true }],
  ["dns", { unmanaged: true }],
  ["prefix", { gateway: "192.0.2.254" }],
  ["rootPassword", { hostedEngine: false }],
  ["rootPassword", { overrideIptables: true }],
  ["name", { comment: "unseen" }],
  ["name", { tags: ["unseen"] }],
  ["name", { absent: true }],
];

function* variantsOf(value: unknown, path: readonly Key[]): Generator<[what: string, value: unknown]> {
  const at = (...more: Key[]) => [...path, ...more].map((key) => (typeof key === "number" ? "*" : key)).join(".");
  if (Array.isArray(value)) {
    if (value.every((item) => typeof item === "string")) yield [`add ${at(0)}`, [...value, "other"]];
    for (const [index, item] of value.entries()) {
      yield [`drop ${at(index)}`, value.toSpliced(index, 1)];
      yield [`repeat ${at(index)}`, value.toSpliced(index, 0, item)];
      if (index > 0) yield [`swap ${at(index)}`, value.toSpliced(index - 1, 2, item, value[index - 1])];
      for (const [what, next] of variantsOf(item, [...path, index])) yield [what, value.with(index, next)];
    }
  } else if (typeof value === "object" && value !== null) {
    for (const [has, added] of ADDITIONS) {
      const [key = ""] = Object.keys(added);
      if (has in value && !(key in value)) yield [`add ${at(key)}`, { ...value, ...added }];
    }
    for (const [key, item] of Object.entries(value)) {
      yield [`drop ${at(key)}`, { ...value, [key]: undefined }];
      for (const [what, next] of variantsOf(item, [...path, key])) yield [what, { ...value, [key]: next }];
    }
  } else {
    for (const other of othersFor(value)) yield [`change ${at()}`, other];
  }
}

export function* editsOf<T>(document: T): Generator<Edit<T>> {
  for (const [what, result] of variantsOf(document, [])) yield { what, result: result as T };
}
