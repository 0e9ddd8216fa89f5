/** Requests in which `{NAME}` stands for the id of a data center, cluster, MAC pool, network or vNIC profile. */
import type { Answer, Wire } from "./wire.js";

/** `{dc:Default}`, `{cluster:gluster}`, `{pool:lab}`, `{network:storage}` or `{profile:vm100}`. The oldest of that name counts. */
function withIds({ simulator }: Wire, text: string): string {
  const networks = simulator.networks();
  const kinds: Record<string, readonly { id: string; name: string }[]> = {
    dc: simulator.dataCenters(),
    cluster: simulator.clusters(),
    pool: simulator.macPools(),
    network: networks,
    profile: networks.flatMap(({ profiles }) => Object.entries(profiles).map(([name, { id }]) => ({ id, name }))),
  };
  return text.replace(/\{(\w+):([^}]+)\}/g, (whole, kind: string, name: string) => {
    const item = kinds[kind].find((each) => each.name === name);
    if (!item) throw new Error(`There is no ${whole}.`);
    return item.id;
  });
}

/** A request on one line: method, path and body. */
export function request(wire: Wire, line: string): Promise<Answer> {
  const [, method, path, body] = /^(\w+) (\S+)(?: (.*))?$/s.exec(withIds(wire, line)) ?? [];
  return wire.send(method, path, body);
}

export async function statusesOf(wire: Wire, ...lines: string[]): Promise<number[]> {
  const statuses: number[] = [];
  for (const line of lines) statuses.push((await request(wire, line)).status);
  return statuses;
}

export const UNKNOWN_ID = "11111111-1111-4111-8111-111111111111";
