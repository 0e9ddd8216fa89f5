import type { NetworkCalls } from "../../model/desired.js";
import type { Dialect } from "../dialect.js";
import { queryString } from "../http/url-text.js";
import { readFleet } from "./fleet.js";
import { networkCall } from "./network-calls.js";
import { optionElements } from "./nic-elements.js";

/** Without a limit of ours, 3.3 and older cut a list at 100. */
const EVERYTHING = 1_000_000;

export const v3Dialect = (networkCalls?: NetworkCalls): Dialect => ({
  labels: { segment: "labels", list: "labels", item: "label" },
  bricksSegment: "bricks",
  listPath: (collection, { search, max = EVERYTHING } = {}) => `/${collection};max=${max}${queryString({ search })}`,
  options: optionElements,
  networkCall,
  networkCalls,
  readFleet,
});
