/** The properties that each scheduling policy knows, which are those of the units that it is made of. */
import { schedulingPolicy } from "../../kinds/scheduling-policy.js";
import type { Named } from "../../model/current.js";
import type { PolicyProperties } from "../../model/definitions/level.js";
import type { Api } from "../dialect.js";
import { ifServed, mapBounded, namedOf, pathOf } from "../read/lists.js";
import { all, settingsAt, word } from "../xml/select.js";

/** The engine fails a request that asks it to embed these. */
async function readUnitIds({ session }: Api, policy: Named): Promise<(string | undefined)[]> {
  const path = pathOf(schedulingPolicy.rest.collection, policy);
  const lists = ["filter", "weight", "balance"].map(async (item) =>
    all(await session.read(`${path}/${item}s`, `${item}s`), item),
  );
  return (await Promise.all(lists)).flat().map((use) => word(use, "scheduling_policy_unit/id"));
}

async function readAll(api: Api): Promise<PolicyProperties[]> {
  const { collection, list, item } = schedulingPolicy.rest;
  const [policies, units] = await Promise.all([
    api.session.read(`/${collection}`, list),
    api.session.read("/schedulingpolicyunits", "scheduling_policy_units"),
  ]);
  return mapBounded(api, all(policies, item).map(namedOf), async (policy) => {
    const ids = await readUnitIds(api, policy);
    const own = all(units, "scheduling_policy_unit").filter((unit) => ids.includes(word(unit, "id")));
    const patterns = own.flatMap((unit) => Object.entries(settingsAt(unit, "properties/property")));
    return { policyId: policy.id, patterns: Object.fromEntries(patterns) };
  });
}

export const readPolicyProperties = async (api: Api): Promise<PolicyProperties[]> =>
  (await ifServed(readAll(api))) ?? [];
