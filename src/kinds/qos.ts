import { named } from "../model/compare.js";
import type { Qos } from "../model/definitions/current.js";
import type { LinkTarget } from "./field.js";

/** A data center's QoS entries of one type, which files can only link to. */
export const qosEntries = (type: Qos["kind"]): LinkTarget => ({
  describe: (dataCenter) => `${type === "vm" ? "VM" : "host"} network QoS in data center ${dataCenter}`,
  among: ({ dataCenters }, dataCenter) => named(dataCenters, dataCenter)?.qos.filter(({ kind }) => kind === type) ?? [],
});
