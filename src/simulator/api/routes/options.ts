/** The engine's configuration values that decide what a host may be given. Engines from 4.2 serve them in API v4. */

import { acceptedFenceTypes } from "../../core/fence-types.js";
import { BRIDGE_OPTIONS } from "../../core/network-rules.js";
import { found } from "../../core/refusal.js";
import { levelsOf } from "../../core/release.js";
import type { World } from "../../core/world.js";
import { idAt, parameter, type Routes } from "../call.js";
import { resource } from "../render/common.js";

const OPTIONS = new Map<string, (world: World) => string>([
  ["PreDefinedNetworkCustomProperties", () => `bridge_opts=${BRIDGE_OPTIONS.source}`],
  [
    "UserDefinedNetworkCustomProperties",
    ({ customProperties }) =>
      [...customProperties].flatMap((key) => (key === "bridge_opts" ? [] : `${key}=.*`)).join(";"),
  ],
  ["VdsFenceType", ({ release }) => acceptedFenceTypes(release, release.clusterLevel).toSorted().join()],
]);

export const OPTION_ROUTES: Routes = {
  "GET options/*": (call) => {
    const name = idAt(call, 0);
    const value = found(OPTIONS.get(name))(call.world);
    const asked = parameter(call, "version");
    const levels = levelsOf(call.world.release).map((level) => level.toFixed(1));
    const versions = asked === undefined ? levels : [found(levels.find((level) => level === asked))];
    const values = { system_option_value: versions.map((version) => ({ value, version })) };
    return { root: "system_option", fields: resource(call, "options", name, { name, values }) };
  },
};
