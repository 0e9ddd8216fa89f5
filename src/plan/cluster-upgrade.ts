import type { Cluster } from "../model/current.js";
import type { Problem } from "../model/problem.js";

/** The engine's own upgrade takes hosts out of service by itself, and knows nothing of hostform's lock or limits. */
export const upgradeUnderWay = ({ id, name }: Cluster): Problem => ({
  code: "cluster-upgrading",
  message: `The engine is upgrading cluster ${name}, so its hosts are left alone.`,
  hint: `Wait for that to end. If it has died, POST <action><upgrade_action>finish</upgrade_action></action> to /clusters/${id}/upgrade.`,
});
