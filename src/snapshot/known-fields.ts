/** A field that is left out means "none", so a snapshot must say which fields its writer looked for. */
import schema from "../../schemas/snapshot.schema.json" with { type: "json" };
import { sorted } from "../model/compare.js";
import { groupBy } from "../model/group-by.js";
import type { KnownFields, Snapshot } from "./format.js";

interface Schema {
  readonly $ref?: string;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly items?: Schema;
  readonly anyOf?: readonly Schema[];
  readonly definitions?: Readonly<Record<string, Schema>>;
}

const ROOT = schema as Schema;

function fieldsIn(part: Schema | boolean | undefined, path: string): { path: string; name: string }[] {
  if (typeof part !== "object") return [];
  const target = part.$ref && ROOT.definitions?.[decodeURIComponent(part.$ref.replace("#/definitions/", ""))];
  const inner = [target || undefined, part.items, part.additionalProperties, ...(part.anyOf ?? [])];
  return [
    ...Object.entries(part.properties ?? {}).flatMap(([name, field]) => [
      { path, name },
      ...fieldsIn(field, `${path}.${name}`),
    ]),
    ...inner.flatMap((one) => fieldsIn(one, path)),
  ];
}

/** Those of this release. Lists and keys by id add nothing to a path. */
export function knownFields(): KnownFields[] {
  const facts = Object.entries(ROOT.properties?.facts?.properties ?? {});
  const byPath = groupBy(
    facts.flatMap(([fact, part]) => fieldsIn(part, fact)),
    ({ path }) => path,
  );
  return sorted(byPath.keys()).map((path) => ({
    path,
    names: sorted(new Set(byPath.get(path)?.map(({ name }) => name))),
  }));
}

/** Such as `fleet.hosts.comment`, for each field that this release knows and the snapshot's writer did not. */
export function unknownFields(snapshot: Snapshot): string[] {
  const ofWriter = new Map(snapshot.knownFields.map(({ path, names }) => [path, new Set(names)]));
  return knownFields().flatMap(({ path, names }) =>
    names.filter((name) => !ofWriter.get(path)?.has(name)).map((name) => `${path}.${name}`),
  );
}
