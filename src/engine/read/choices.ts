/** The engine's configuration, as far as it decides what a request may hold. Engines show it from 4.2 on. */
import type { Settings } from "../../model/compare.js";
import type { Choices } from "../../model/current.js";
import type { Api } from "../dialect.js";
import { rootOf } from "../http/answers.js";
import { queryString } from "../http/url-text.js";
import { version } from "../version.js";
import { text } from "../xml/select.js";

/** Undefined when the engine does not show it, or not to this user. */
const readOption = ({ session }: Api, name: string, level: string): Promise<string | undefined> =>
  session.readAs(`/options/${name}${queryString({ version: level })}`, (answer) =>
    [400, 403, 404].includes(answer.status)
      ? undefined
      : text(rootOf(answer, session.channel.secrets, "system_option"), "values/system_option_value/value"),
  );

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

export async function readChoices(api: Api, level: string): Promise<Choices> {
  if (api.session.api.version < 4 || api.entryPoint.version < version(4, 2)) return {};
  const [builtIn, added, types, addedTypes = ""] = await Promise.all(
    OPTIONS.map((name) => readOption(api, name, level)),
  );
  return {
    properties: builtIn === undefined || added === undefined ? undefined : patternsOf(`${builtIn};${added}`),
    fenceTypes: types ? `${types},${addedTypes}`.split(",").flatMap((type) => type.trim() || []) : undefined,
  };
}
