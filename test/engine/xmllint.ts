/** libxml2 as a second opinion, so that neither expected values nor validity rest on our own parser. */
import { execFileSync, spawnSync } from "node:child_process";

export const hasXmllint: boolean = !spawnSync("xmllint", ["--version"]).error;

/** The string values of some XPath expressions. */
export function xpath(xml: string, ...expressions: string[]): string[] {
  const joined = `concat(${expressions.map((expression) => `${expression}, "¦"`).join(", ")})`;
  return execFileSync("xmllint", ["--xpath", joined, "-"], { input: xml, encoding: "utf8" }).split("¦").slice(0, -1);
}

/** One record for each node at `path`, whose fields are expressions with `@@` standing for that node. */
export function records<Key extends string>(
  xml: string,
  path: string,
  fields: Record<Key, string>,
): Record<Key, string>[] {
  const names = Object.keys(fields) as Key[];
  const rows = Array.from({ length: Number(xpath(xml, `count(${path})`)[0]) }, (_, index) => `(${path})[${index + 1}]`);
  if (rows.length === 0) return [];
  const values = xpath(xml, ...rows.flatMap((row) => names.map((name) => fields[name].replaceAll("@@", row))));
  return rows.map(() => Object.fromEntries(names.map((name) => [name, values.shift()])) as Record<Key, string>);
}

/** Empty when the document is valid. */
export function schemaErrors(xml: string, schemaFile: string): string {
  const { status, stderr } = spawnSync("xmllint", ["--noout", "--schema", schemaFile, "-"], {
    input: xml,
    encoding: "utf8",
  });
  return status === 0 ? "" : `${stderr}\n${xml}`;
}
