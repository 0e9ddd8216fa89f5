import type { Dialect } from "../dialect.js";
import { queryString } from "../http/url-text.js";
import { checkRemoval, nameValuePairs } from "../write/layouts.js";
import { deltaCall } from "./delta.js";
import { readFleet } from "./fleet.js";
import { readFollowing } from "./follow.js";
import { readNetworking } from "./networking.js";

const networkCall: Dialect["networkCall"] = (operation, names) => {
  if (operation.kind === "set-networks") return deltaCall(operation, names);
  if (operation.kind === "remove-unmanaged") {
    checkRemoval(operation.network, names);
    // An unmanaged network's id is its name in hexadecimal.
    const id = Buffer.from(operation.network).toString("hex");
    return {
      method: "DELETE",
      path: `${names.hostPath()}/unmanagednetworks/${names.segment(id, "network", operation.network)}`,
    };
  }
  names.require(false, `API v4 has no per-NIC call such as ${operation.kind}`);
  return { method: "POST", path: `${names.hostPath()}/nics` };
};

export const V4_DIALECT: Dialect = {
  labels: { segment: "networklabels", list: "network_labels", item: "network_label" },
  bricksSegment: "glusterbricks",
  listPath: (collection, { search, max } = {}) => `/${collection}${queryString({ search, max })}`,
  options: (options) => nameValuePairs("option", options),
  networkCall,
  readFleet,
  readNetworking,
  readLabelledNetworks: (api) => readFollowing(api, "/networks", "networks", ["network_labels"]),
};
