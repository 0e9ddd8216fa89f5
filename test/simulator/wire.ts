/** Talks to a simulator over raw HTTP, with nothing of the client. */
import { XMLParser } from "fast-xml-parser";
import { onTestFinished, vi } from "vitest";
import {
  type EngineVersion,
  type FleetDescription,
  type Simulator,
  type SimulatorOptions,
  startSimulator,
} from "../../src/simulator/index.js";

export interface Answer {
  readonly status: number;
  readonly text: string;
  readonly headers: Headers;
}

type RequestHeaders = Record<string, string>;

export const BASIC = { authorization: `Basic ${btoa("admin@internal:simulator")}` };

/** Transitions never end by themselves, only by `settle`. */
export const FROZEN = { transitionMs: 3_600_000 };

const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "@", parseTagValue: false });

/** Every value at a dotted path, such as `hosts.host.name` or `host.@id`. */
export const valuesAt = (xml: string, path: string): string[] =>
  path
    .split(".")
    .reduce<unknown[]>(
      (nodes, name) => nodes.flatMap((node) => (node as Record<string, unknown>)[name] ?? []),
      [parser.parse(xml)],
    ) as string[];

export async function exchange(url: string | URL, init?: RequestInit): Promise<Answer> {
  const response = await fetch(url, init);
  return { status: response.status, headers: response.headers, text: await response.text() };
}

export class Wire {
  constructor(
    readonly simulator: Simulator,
    readonly headers: RequestHeaders = BASIC,
  ) {}

  send(method: string, path: string, body?: string, headers: RequestHeaders = {}): Promise<Answer> {
    const type: RequestHeaders = body === undefined ? {} : { "content-type": "application/xml" };
    return exchange(this.simulator.url + path, { method, body, headers: { ...this.headers, ...type, ...headers } });
  }

  get = (path: string, headers?: RequestHeaders): Promise<Answer> => this.send("GET", path, undefined, headers);

  read = async (path: string, at: string): Promise<string[]> => valuesAt((await this.get(path)).text, at);

  host = (name = "node1"): string => `/hosts/${this.simulator.host(name).id}`;

  act = (action: string, inside = "", host = "node1"): Promise<Answer> =>
    this.send("POST", `${this.host(host)}/${action}`, `<action>${inside}</action>`);

  edit = (inside: string, host = "node1"): Promise<Answer> =>
    this.send("PUT", this.host(host), `<host>${inside}</host>`);

  add = (name: string, inside = "<root_password>secret</root_password>", query = ""): Promise<Answer> =>
    this.send(
      "POST",
      `/hosts${query}`,
      `<host><name>${name}</name><address>${name}.example.com</address>${inside}</host>`,
    );

  async idOf(path: string, items: string, name: string): Promise<string> {
    const { text } = await this.get(path);
    return valuesAt(text, `${items}.@id`)[valuesAt(text, `${items}.name`).indexOf(name)] ?? `no ${name}`;
  }

  network = (name: string): Promise<string> => this.idOf("/networks", "networks.network", name);

  cluster = (name: string): Promise<string> => this.idOf("/clusters", "clusters.cluster", name);

  nic = async (name: string): Promise<string> =>
    `${this.host()}/nics/${await this.idOf(`${this.host()}/nics`, "host_nics.host_nic", name)}`;

  async attachment(network: string): Promise<string> {
    const { text } = await this.get(`${this.host()}/networkattachments`);
    const at = "network_attachments.network_attachment";
    return (
      valuesAt(text, `${at}.@id`)[valuesAt(text, `${at}.network.@id`).indexOf(await this.network(network))] ??
      `no ${network}`
    );
  }

  /** The codes of the events after that with this id, oldest first. */
  codesAfter = async (id = "0"): Promise<number[]> =>
    (await this.read(`/events?from=${id}`, "events.event.code")).map(Number).reverse();

  /** Waits until the simulator has taken up this many writes. */
  writesBegun = (count: number): Promise<void> =>
    vi.waitFor(() => void this.simulator.writes()[count - 1].method, 60_000);

  get node1() {
    return this.simulator.host("node1");
  }
}

export async function simulate(
  engine: EngineVersion,
  fleet?: FleetDescription,
  options: SimulatorOptions = {},
): Promise<Wire> {
  const simulator = await startSimulator({ engine, fleet, transitionMs: 0, ...options });
  onTestFinished(() => simulator.close());
  return new Wire(simulator);
}

/** `bond0` of eth2 and eth3 carries storage at 192.0.2.11. */
export const BONDED = {
  bonds: { bond0: { slaves: ["eth2", "eth3"], options: { mode: 1, miimon: 100 } } },
  networks: { storage: { interface: "bond0", ipv4: "192.0.2.11/24" } },
};

export const GLUSTER: FleetDescription = {
  clusters: { gluster: { networks: { storage: { roles: ["gluster"] } } } },
  hostDefaults: {
    ...BONDED,
    cluster: "gluster",
    networks: { storage: { interface: "bond0", ipv4: "192.0.2.10+n/24" } },
  },
  volumes: { data: { replica: 3, bricks: ["node1", "node2", "node3"] } },
};

export const named = (element: string, name: string, inside = ""): string =>
  `<${element}><name>${name}</name>${inside}</${element}>`;
