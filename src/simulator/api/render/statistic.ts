import type { Statistic } from "../../core/statistics.js";
import type { Fields } from "../../xml/write.js";
import type { Call } from "../call.js";
import { resource } from "./common.js";

/** `owner` is the reference to the host or NIC that was measured. */
export function renderStatistic(
  call: Call,
  { id, name, description, kind, type, unit, value }: Statistic,
  owner: Fields,
): Fields {
  const measurement =
    call.api === 3
      ? {
          values: { "@type": type.toUpperCase(), value: { datum: value } },
          type: kind.toUpperCase(),
          unit: unit.toUpperCase(),
        }
      : { kind, type, unit, values: { value: { datum: value } } };
  const collection = call.segments.slice(0, call.segments.indexOf("statistics") + 1).join("/");
  return resource(call, collection, id, { name, description, ...measurement, ...owner });
}
