import { addMacPool, editMacPool, type MacPoolFields, removeMacPool } from "../../core/definitions/mac-pools.js";
import type { MacPool } from "../../core/model.js";
import type { Element } from "../../xml/element.js";
import type { Routes } from "../call.js";
import { nameOf } from "../read/definitions.js";
import { resource } from "../render/common.js";
import { writable } from "./definition.js";

const fieldsOf = (body: Element): MacPoolFields => ({
  name: body.text("name"),
  description: body.text("description"),
  allowDuplicates: body.flag("allow_duplicates"),
  isDefault: body.flag("default_pool"),
  ranges: body
    .list("ranges", "range")
    ?.map((range) => ({ from: range.text("from") ?? "", to: range.text("to") ?? "" })),
});

export const MAC_POOL_ROUTES: Routes = writable<MacPool>({
  path: "macpools",
  item: "mac_pool",
  items: ({ world }) => world.macPools,
  render: (call, pool) =>
    resource(call, "macpools", pool.id, {
      name: pool.name,
      description: pool.description,
      allow_duplicates: pool.allowDuplicates,
      default_pool: pool.isDefault,
      ranges: { range: pool.ranges.map(({ from, to }) => ({ from, to })) },
    }),
  add(call, body) {
    nameOf(body, "MacPool");
    return addMacPool(call.world, fieldsOf(body));
  },
  edit: ({ world }, pool, body) => editMacPool(world, pool, fieldsOf(body)),
  remove: ({ world }, pool) => removeMacPool(world, pool),
});
