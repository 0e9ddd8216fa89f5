import type { Named } from "../../model/current.js";
import type { Api } from "../dialect.js";
import { rootOf } from "../http/answers.js";
import { pathOf } from "../read/lists.js";
import { version } from "../version.js";
import { flag } from "../xml/select.js";

export async function isChangingNetworks({ session, entryPoint }: Api, host: Named): Promise<boolean> {
  if (session.api.version < 4 || entryPoint.version < version(4, 2)) return false;
  // Some releases heed only the parameter, and others only the header.
  const element = await session.readAs(
    `${pathOf("hosts", host)}?all_content=true`,
    (answer) => rootOf(answer, session.channel.secrets, "host"),
    { "all-content": "true" },
  );
  return flag(element, "network_operation_in_progress") ?? false;
}
