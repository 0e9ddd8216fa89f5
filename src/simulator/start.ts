import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { AddressInfo } from "node:net";
import { controlsOf, type SimulatorControls } from "./control/controls.js";
import { Faults } from "./control/faults.js";
import { Clock } from "./core/clock.js";
import { type EngineVersion, RELEASES } from "./core/release.js";
import { World } from "./core/world.js";
import { buildFleet } from "./fleet/build.js";
import type { FleetDescription, HostDescription } from "./fleet/description.js";
import { FleetError } from "./fleet/error.js";
import { checkFleet, readFleetFile } from "./fleet/load.js";
import { API_PATH } from "./http/engine.js";
import { exchange, type Site } from "./http/exchange.js";
import { PASSWORD, Sessions, USERNAME } from "./http/sessions.js";
import { Workers } from "./http/workers.js";
import { checkSnapshot, loadSnapshot } from "./snapshot/load.js";
import type { NotReproduced } from "./snapshot/loading.js";
import { nearestEngine } from "./snapshot/offers.js";

export interface SimulatorOptions {
  /** The default is 4.5. */
  readonly engine?: EngineVersion;
  /** How many hosts `node1`, `node2`, ... exist. The default is the fleet's `hostCount`, or 3. */
  readonly hosts?: number;
  /** Starts from a fresh engine and not from the default fleet, as the fleet's `empty` does. */
  readonly empty?: boolean;
  /** On 127.0.0.1. The default, 0, picks a free one. */
  readonly port?: number;
  /** Added to every request. The default is 0. */
  readonly latencyMs?: number;
  /** `real` makes reads of hosts take the time that they take on a real engine. The default is `none`. */
  readonly cost?: "none" | "real";
  /** How long one step of a status change, or one network change, takes. The default is 100. */
  readonly transitionMs?: number;
  readonly fleet?: FleetDescription;
  /** A YAML or JSON file, in place of `fleet`. */
  readonly fleetFile?: string;
  /** A snapshot, as `parseSnapshot` gives it. It decides the engine's release and the whole fleet. */
  readonly snapshot?: object;
  /** Serves HTTPS with this PEM certificate and key. */
  readonly tls?: { readonly cert: string | Buffer; readonly key: string | Buffer };
}

export interface Simulator extends SimulatorControls {
  /** The API URL, such as `http://127.0.0.1:40123/ovirt-engine/api`. */
  readonly url: string;
  readonly username: string;
  readonly password: string;
  /** What it serves otherwise than its snapshot has it. Empty without a snapshot. */
  readonly notReproduced: readonly NotReproduced[];
  /** Drops open connections and pending transitions. Inspection still works afterwards. */
  close(): Promise<void>;
}

const DEFAULT_TRANSITION_MS = 100;
const KEEP_ALIVE_MS = 60_000;
/** Wide enough that a long URL meets the engine's limit and not Node's. */
const LIMITS = { maxHeaderSize: 2 ** 20 };

async function fleetOf({ fleet, fleetFile }: SimulatorOptions): Promise<FleetDescription> {
  if (fleet && fleetFile !== undefined) throw new FleetError("Give either fleet or fleetFile, not both.");
  if (fleetFile !== undefined) return readFleetFile(fleetFile);
  return fleet ? checkFleet(fleet, "The fleet description") : {};
}

interface Start {
  readonly world: World;
  readonly hostDefaults?: HostDescription;
  readonly notReproduced?: readonly NotReproduced[];
}

async function fromDescription(options: SimulatorOptions, transitionMs: number): Promise<Start> {
  const { engine = "4.5", hosts } = options;
  if (!Object.hasOwn(RELEASES, engine))
    throw new FleetError(`There is no simulated engine ${engine}. Choose one of ${Object.keys(RELEASES).join(", ")}.`);
  if (hosts !== undefined && !(Number.isInteger(hosts) && hosts >= 0))
    throw new FleetError(`The number of hosts must be a whole number from 0, not ${hosts}.`);
  const fleet = await fleetOf(options);
  const world = new World(RELEASES[engine], transitionMs);
  buildFleet(world, { ...fleet, empty: options.empty ?? fleet.empty }, hosts);
  return { world, hostDefaults: fleet.hostDefaults };
}

async function fromSnapshot(options: SimulatorOptions, transitionMs: number): Promise<Start> {
  const rival = (["engine", "hosts", "empty", "fleet", "fleetFile"] as const).find((key) => options[key] !== undefined);
  if (rival) throw new FleetError(`Give either snapshot or ${rival}, not both.`);
  const snapshot = await checkSnapshot(options.snapshot);
  const world = new World(RELEASES[nearestEngine(snapshot)], transitionMs);
  return { world, notReproduced: loadSnapshot(world, snapshot) };
}

/** Serves a simulated engine on loopback. Rejects with a `FleetError` if the fleet makes no sense. */
export async function startSimulator(options: SimulatorOptions = {}): Promise<Simulator> {
  const { port = 0, latencyMs = 0, transitionMs = DEFAULT_TRANSITION_MS, tls } = options;
  const build = options.snapshot === undefined ? fromDescription : fromSnapshot;
  const { world, hostDefaults = {}, notReproduced = [] } = await build(options, transitionMs);
  const site: Site = {
    world,
    sessions: new Sessions(world),
    faults: new Faults(),
    log: [],
    latency: new Clock(latencyMs),
    workers: options.cost === "real" ? new Workers() : undefined,
  };
  const listener: RequestListener = (incoming, outgoing) => exchange(site, incoming, outgoing);
  const server = tls ? createTlsServer({ ...tls, ...LIMITS }, listener) : createServer(LIMITS, listener);
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    ...controlsOf(site, hostDefaults),
    url: `${tls ? "https" : "http"}://127.0.0.1:${(server.address() as AddressInfo).port}${API_PATH}`,
    username: USERNAME,
    password: PASSWORD,
    notReproduced,
    close() {
      world.clock.stop();
      site.latency.stop();
      return new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      });
    },
  };
}
