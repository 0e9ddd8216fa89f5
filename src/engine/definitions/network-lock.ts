import type { Named } from "../../model/current.js";
import type { Api } from "../dialect.js";
import { pathOf, readAllContent } from "../read/lists.js";
import { flag } from "../xml/select.js";

export async function isChangingNetworks(api: Api, host: Named): Promise<boolean> {
  if (!api.entryPoint.has("showsNetworkLock")) return false;
  const element = await readAllContent(api, pathOf("hosts", host), "host");
  return flag(element, "network_operation_in_progress") ?? false;
}
