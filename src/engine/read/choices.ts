/** The engine's configuration, as far as it decides what a request may hold. */
import type { Settings } from "../../model/compare.js";
import type { Choices } from "../../model/current.js";
import type { Api } from "../dialect.js";
import { queryString } from "../http/url-text.js";
import { levelOf } from "../version.js";
import { all, text, word } from "../xml/select.js";
import { unlessFailed } from "./lists.js";

/** Undefined when the engine does not show it, or not to this user. */
async function readOption({ session }: Api, name: string, level: string): Promise<string | undefined> {
  const path = `/options/${name}${queryString({ version: level })}`;
  return text(await session.find(path, "system_option", [400, 403, 404]), "values/system_option_value/value");
}

/** From `name=pattern;name=pattern`. */
const patternsOf = (definitions: string): Settings =>
  Object.fromEntries(
    [...definitions.matchAll(/([^;=]+)=([^;]*)/g)].map(([, name = "", rule = ""]) => [name.trim(), rule]),
  );

const OPTIONS = [
  "PreDefinedNetworkCustomProperties",
  "UserDefinedNetworkCustomProperties",
  "VdsFenceType",
  "CustomVdsFenceType",
];

/** Every level takes these, and those below 3.2 do not list them. */
const UNLISTED_TYPES = ["cisco_ucs", "ilo3"];

async function listedFenceTypes({ session }: Api, level: string): Promise<string[] | undefined> {
  const root = await unlessFailed(session.read("/capabilities", "capabilities"));
  const own = all(root, "version").find((one) => levelOf(one) === level);
  const types = all(own, "power_managers/power_management").flatMap((one) => word(one, "type") ?? []);
  return types.length > 0 ? [...new Set([...types, ...UNLISTED_TYPES])] : undefined;
}

export async function readChoices(api: Api, level: string): Promise<Choices> {
  // The custom properties among the capabilities are those of VMs. Engines 4.x serve a fixed copy of the capabilities.
  if (!api.entryPoint.has("apiV4")) return { fenceTypes: await listedFenceTypes(api, level) };
  if (!api.entryPoint.has("systemOptions")) return {};
  const [builtIn, added, types, addedTypes = ""] = await Promise.all(
    OPTIONS.map((name) => readOption(api, name, level)),
  );
  return {
    properties: builtIn === undefined || added === undefined ? undefined : patternsOf(`${builtIn};${added}`),
    fenceTypes: types ? `${types},${addedTypes}`.split(",").flatMap((type) => type.trim() || []) : undefined,
  };
}
