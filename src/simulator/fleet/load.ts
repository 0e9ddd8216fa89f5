import { readFile } from "node:fs/promises";
import type { ErrorObject, ValidateFunction } from "ajv";
import schema from "../../../schemas/simulator-fleet.schema.json" with { type: "json" };
import type { FleetDescription } from "./description.js";
import { FleetError } from "./error.js";

let validator: ValidateFunction<FleetDescription> | undefined;

function describe({ instancePath, message, params }: ErrorObject): string {
  const place = instancePath.slice(1).replaceAll("/", ".") || "the top level";
  if (params.additionalProperty) return `${place} has the unknown key "${params.additionalProperty}"`;
  return `${place} ${message}${params.allowedValues ? `: ${params.allowedValues.join(", ")}` : ""}`;
}

/** ajv and yaml are loaded on demand, because the default fleet needs neither. */
export async function checkFleet(fleet: unknown, source: string): Promise<FleetDescription> {
  const { Ajv } = await import("ajv");
  const options = {
    allErrors: true,
    allowUnionTypes: true,
    strictNumbers: false,
    validateSchema: false,
    code: { optimize: false },
  };
  validator ??= new Ajv(options).compile<FleetDescription>(schema);
  if (validator(fleet)) return fleet;
  throw new FleetError(`${source}: ${validator.errors?.map(describe).join("; ")}`);
}

export async function readFleetFile(path: string): Promise<FleetDescription> {
  const { parse } = await import("yaml");
  let fleet: unknown;
  try {
    fleet = parse(await readFile(path, "utf8"), { merge: true, maxAliasCount: 1_000_000 });
  } catch (error) {
    throw new FleetError(`${path}: ${error instanceof Error ? error.message : error}`);
  }
  return checkFleet(fleet ?? {}, path);
}
