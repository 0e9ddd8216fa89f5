import { level } from "./codecs.js";
import { field } from "./field.js";
import type { Kind } from "./kind.js";

export const dataCenter: Kind = {
  name: "dataCenter",
  noun: "data center",
  section: "dataCenters",
  rest: {
    collection: "datacenters",
    list: "data_centers",
    item: "data_center",
    order: ["description", "comment", "local"],
  },
  fields: {},
  reported: { level: field(level, "version", "The compatibility level.") },
};
