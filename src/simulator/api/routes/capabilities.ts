/** What API v3 says that each cluster level can do. Only the power management types are served. */
import { listedFenceTypes } from "../../core/fence-types.js";
import { found } from "../../core/refusal.js";
import { levelsOf } from "../../core/release.js";
import type { Fields } from "../../xml/write.js";
import { type Call, idAt, type Routes, versionOf } from "../call.js";
import { level, reference } from "../render/common.js";

/** Engines 4.x answer from a stored copy of level 3.6, which they repeat up to 4.2 whatever they support. */
const levelsListed = (call: Call): number[] =>
  versionOf(call) < 4 ? levelsOf(call.world.release) : [3.6, 4.0, 4.1, 4.2];

/** The level's text in hexadecimal, repeated to fill an id. The copies of 4.x put their digits into the id of 3.6. */
function idOf(value: number): string {
  const text = value.toFixed(1);
  const unit = value < 4 ? Buffer.from(text).toString("hex") : `332e${text.replace(".", "")}`;
  return "".padEnd(32, unit).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

const renderOption = (name: string): Fields => ({
  "@name": name,
  "@type": name === "port" || name === "slot" ? "int" : "bool",
});

const renderLevel = (call: Call, value: number): Fields => ({
  ...level(call, value),
  ...reference(call, "capabilities", idOf(value)),
  current: value === levelsListed(call).at(-1),
  power_managers: {
    power_management: listedFenceTypes(value).map(({ type, options }) => ({
      "@type": type,
      options: { option: options.map(renderOption) },
    })),
  },
});

export const CAPABILITY_ROUTES: Routes = {
  "GET capabilities": (call) => ({
    root: "capabilities",
    fields: { version: levelsListed(call).map((value) => renderLevel(call, value)) },
  }),
  "GET capabilities/*": (call) => ({
    root: "version",
    fields: renderLevel(call, found(levelsListed(call).find((value) => idOf(value) === idAt(call, 0)))),
  }),
};
