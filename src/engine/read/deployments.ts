/** Hosted engine: the hosts that can run the engine's own VM, and the one that does. */
import type { Deployment } from "../../model/current.js";
import type { Api } from "../dialect.js";
import type { Element } from "../xml/parse.js";
import { all, flag, numeric, statusOf, word } from "../xml/select.js";
import { searchFor } from "./fleet.js";
import { ifServed, list, mapBounded, namedOf, readAllContent } from "./lists.js";

const ENGINE_ORIGINS = ["hosted_engine", "managed_hosted_engine"];

/** API v3 cannot change a deployment, so a plan there goes ahead without what the engine will not tell. */
const asFarAsNeeded = <T>({ session }: Api, reading: Promise<T>): Promise<T | undefined> =>
  session.api.version === 3 ? ifServed(reading) : reading;

async function runsEngine(api: Api, host: Element): Promise<boolean> {
  if (numeric(host, "summary/total") === 0) return false;
  const { id, name } = namedOf(host);
  const vms = (await asFarAsNeeded(api, list(api, "vms", { search: searchFor("host", name) }))) ?? [];
  return vms.some((vm) => word(vm, "host/id") === id && ENGINE_ORIGINS.includes(word(vm, "origin") ?? ""));
}

const isReady = (host: Element): boolean =>
  statusOf(host) === "up" &&
  flag(host, "hosted_engine/active") === true &&
  !flag(host, "hosted_engine/local_maintenance") &&
  (numeric(host, "hosted_engine/score") ?? 0) > 0;

export async function readDeployments(api: Api): Promise<Deployment[]> {
  const listing = readAllContent(api, api.dialect.listPath("hosts"), "hosts");
  const deployed = all(await asFarAsNeeded(api, listing), "host").filter((host) =>
    flag(host, "hosted_engine/configured"),
  );
  return mapBounded(api, deployed, async (host) => ({
    hostId: namedOf(host).id,
    clusterId: word(host, "cluster/id") ?? "",
    ready: isReady(host),
    runsEngine: await runsEngine(api, host),
  }));
}
