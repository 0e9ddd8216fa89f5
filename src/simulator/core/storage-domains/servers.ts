/** What a host finds when it turns to a storage server. No connection is made. */
import type { Host } from "../model.js";
import { hostUnreachable, refused } from "../refusal.js";
import type { World } from "../world.js";
import type { IscsiLogin, Lun, Medium, Metadata, Mount, StorageDomain } from "./model.js";

export const connectionOf = ({ address, path }: Mount): string => (address ? `${address}:${path}` : path);

function reaches(world: World, host: Host, address: string | undefined): boolean {
  if (world.behaviourOf(host.name).storageUnreachable) return false;
  const server = world.storage.servers.get(address ?? "");
  if (!server) return true;
  const hasNetwork = host.layout.attachments.some(({ network }) => network === server.network);
  return server.reachable && (server.network === undefined || hasNetwork);
}

function canMount(world: World, host: Host, { address, path }: Mount): boolean {
  const paths = world.storage.servers.get(address ?? "")?.paths;
  return reaches(world, host, address) && (paths?.includes(withoutLastSlash(path)) ?? true);
}

const withoutLastSlash = (path: string): string => path.replace(/(?<=.)\/+$/, "");

/** The engine tells two spellings of a path apart, and the server does not. `machine` is for a local directory. */
export function directoryAt(world: World, mount: Mount, machine?: number): Medium {
  const key = `${machine ?? ""} ${withoutLastSlash(connectionOf(mount))}`;
  const directory = world.storage.directories.get(key) ?? { used: false };
  world.storage.directories.set(key, directory);
  return directory;
}

export function mountOn(world: World, host: Host, mount: Mount): void {
  if (!host.reachable) throw hostUnreachable();
  if (!canMount(world, host, mount)) throw refused(400, "Problem while trying to mount target");
}

const sessionsOf = ({ storage }: World, { serial }: Host): Set<string> => {
  const sessions = storage.sessions.get(serial) ?? new Set();
  storage.sessions.set(serial, sessions);
  return sessions;
};

/** Why the login fails, if it does. A session that exists is not checked again. */
export function logIn(world: World, host: Host, login: IscsiLogin): string | undefined {
  const { address, port, target, username, password } = login;
  const portal = [...world.storage.luns.values()].find(
    (lun) => lun.portal?.target === target && lun.portal.address === address && lun.portal.port === port,
  )?.portal;
  if (!portal || !reaches(world, host, address)) return "Failed to setup iSCSI subsystem";
  const sessions = sessionsOf(world, host);
  const isAccepted = portal.password === undefined || (portal.username === username && portal.password === password);
  if (!isAccepted && !sessions.has(target)) return "failed to login to iscsi node due to authorization failure";
  sessions.add(target);
  return undefined;
}

export const lunsSeenBy = (world: World, host: Host): Lun[] =>
  [...world.storage.luns.values()].filter(
    ({ portal }) => reaches(world, host, portal?.address) && (!portal || sessionsOf(world, host).has(portal.target)),
  );

export const lunsOf = ({ storage }: World, domain: Metadata): Lun[] =>
  [...storage.luns.values()].filter((lun) => lun.domain === domain);

/** Has the host mount the domain, or log in to its targets, and says whether that worked. */
export function connect(world: World, host: Host, { mount, luns }: StorageDomain): boolean {
  if (!host.reachable) return false;
  if (mount) return canMount(world, host, mount);
  for (const { portal } of luns) if (portal) logIn(world, host, portal);
  return luns.every((lun) => lunsSeenBy(world, host).includes(lun));
}
