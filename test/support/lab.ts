/** A simulator and the library, joined over loopback HTTP. Each plan and apply logs in anew, as a command would. */
import { expect, onTestFinished } from "vitest";
import { stringify } from "yaml";
import {
  type ActionRequest,
  type ApplyOptions,
  applyPlan,
  connect,
  type DriftOptions,
  detectDrift,
  type Engine,
  HostformError,
  importFleet,
  type Plan,
  type PlanOptions,
  parseConfig,
  parsePlan,
  planFleet,
  runAction,
  serializePlan,
} from "../../src/index.js";
import { HAZARD_NAMES } from "../../src/model/hazard.js";
import {
  type EngineVersion,
  type FleetDescription,
  type HostSnapshot,
  type LoggedRequest,
  type Simulator,
  type SimulatorOptions,
  startSimulator,
} from "../../src/simulator/index.js";
import { noteBodies } from "./valid-bodies.js";

export interface Setup {
  readonly name: string;
  readonly engine: EngineVersion;
  readonly perNic?: true;
  readonly apiVersion?: 3;
}

export const V3: Setup[] = [
  { name: "3.4", engine: "3.4" },
  { name: "3.6", engine: "3.6" },
];
export const V4: Setup[] = [
  { name: "4.2", engine: "4.2" },
  { name: "4.5", engine: "4.5" },
];
export const PER_NIC: Setup = { name: "3.4 per NIC", engine: "3.4", perNic: true };
export const ENGINES = [...V3, ...V4];
export const SETUPS = [...ENGINES, PER_NIC];
/** The engines between those, each with faults of its own. */
export const V3_5: Setup = { name: "3.5", engine: "3.5" };
export const V3_6 = V3[1] as Setup;
export const PER_NIC_3_6: Setup = { name: "3.6 per NIC", engine: "3.6", perNic: true };
export const V4_3: Setup = { name: "4.3", engine: "4.3" };
export const EVERY_ENGINE = [V3[0], V3_5, V3[1], V4[0], V4_3, V4[1]] as Setup[];
export const [OLDEST, NEWEST] = [V3[0] as Setup, V4[1] as Setup];

/** A configuration without its `version`, as data; or a whole file, as text. */
export type Declared = Record<string, unknown> | string;

export const ROOT = { env: "ROOT_PASSWORD" };
export const SECRETS: Record<string, string> = { ROOT_PASSWORD: "r00t-<&>", FENCE: "f3nce", NEW_FENCE: "n3w" };

/** A configuration, or a simulated fleet, that says something of this one host. */
export const node1 = <T>(host: T) => ({ hosts: { node1: host } });

export const newHost = (name: string, cluster = "Default") => ({
  address: `${name}.example.com`,
  cluster,
  rootPassword: ROOT,
});

const configOf = (declared: Declared) =>
  parseConfig(typeof declared === "string" ? declared : stringify({ version: 1, ...declared }), "hostform.yaml");

const QUICK: ApplyOptions = {
  allow: HAZARD_NAMES,
  // The lock and the events have tests of their own, and would only add to every list of writes here.
  lock: false,
  logChanges: false,
  pollMs: 1,
  settleMs: 200,
  timeoutMs: 30_000,
  secrets: (ref) => SECRETS["env" in ref ? ref.env : ""] ?? "password",
};

export class Lab {
  constructor(
    readonly simulator: Simulator,
    readonly setup: Setup,
  ) {}

  async withEngine<T>(use: (engine: Engine) => Promise<T>): Promise<T> {
    const { url, username, password } = this.simulator;
    const networkCalls = this.setup.perNic && "per-nic";
    const engine = await connect({
      url,
      username,
      password,
      apiVersion: this.setup.apiVersion,
      networkCalls,
      retryDelayMs: 1,
      env: {},
    });
    try {
      return await use(engine);
    } finally {
      await engine.close();
    }
  }

  /** The API v3 bodies that were sent are held against the engine's schema when the test file ends. */
  async close(): Promise<void> {
    await this.simulator.close();
    if (this.setup.engine < "4") noteBodies(this.simulator.writes(), this.setup.engine);
  }

  host(name = "node1"): HostSnapshot {
    return this.simulator.host(name);
  }

  /** The writes so far that change something, which a refresh and the record of a check do not. */
  changes(): LoggedRequest[] {
    return this.simulator.writes().filter((write) => !isRefresh(write) && !keepsCheckRecord(write));
  }

  /** The writes so far, as `POST /hosts/{node1}/activate`, without refreshes and those that keep markers. */
  writes(): string[] {
    return this.simulator
      .writes()
      .filter((write) => !/\/tags\b/.test(write.path) && !isRefresh(write))
      .map(({ method, namedPath }) => `${method} ${namedPath}`);
  }

  /** Through the saved form, so that every plan of every test also meets the plan's schema. */
  async plan(declared: Declared, options?: PlanOptions): Promise<Plan> {
    const plan = await this.withEngine((engine) => planFleet(configOf(declared), engine, options));
    return parsePlan(serializePlan(plan), "plan.json");
  }

  drift(declared: Declared, options?: DriftOptions) {
    return this.withEngine((engine) => detectDrift(configOf(declared), engine, options));
  }

  import() {
    return this.withEngine((engine) => importFleet(engine));
  }

  action(request: ActionRequest, options?: ApplyOptions) {
    return this.withEngine((engine) => runAction(engine, request, { ...QUICK, ...options }));
  }

  applyOn(engine: Engine, plan: Plan, options?: ApplyOptions) {
    return applyPlan(plan, engine, { ...QUICK, ...options });
  }

  applySaved(plan: Plan, options?: ApplyOptions) {
    return this.withEngine((engine) => this.applyOn(engine, plan, options));
  }

  async apply(declared: Declared, options?: ApplyOptions & PlanOptions) {
    return this.applySaved(await this.plan(declared, options), options);
  }

  /** The plan's refusal, once it is seen that nothing was written. */
  async refused(declared: Declared, options?: PlanOptions): Promise<HostformError> {
    const before = this.simulator.writes().length;
    const outcome = await this.plan(declared, options).catch((error) => error);
    expect(outcome).toBeInstanceOf(HostformError);
    expect(codesOf(outcome)).not.toContain(undefined);
    expect(this.simulator.writes()).toHaveLength(before);
    return outcome;
  }

  async refusal(declared: Declared, options?: PlanOptions): Promise<string> {
    return (await this.refused(declared, options)).message;
  }

  /** The codes of the plan's refusal, each once. */
  async refusalCodes(declared: Declared, options?: PlanOptions) {
    return codesOf(await this.refused(declared, options));
  }

  /** Nothing is left to do, to save or to clear, by the simulator's own account and by a new plan. */
  async expectConverged(declared: Declared, options?: PlanOptions): Promise<void> {
    const unfinished = this.simulator
      .hosts()
      .filter(({ saved, tags }) => !saved || tags.some((tag) => /^hostform-/.test(tag)));
    expect(unfinished.map(({ name }) => name)).toEqual([]);
    expect(this.simulator.safety().managementLost).toEqual([]);
    const {
      hosts,
      definitions,
      owed = [],
    } = await this.plan(declared, {
      targets: options?.targets,
      clusters: options?.clusters,
    });
    expect([...hosts, ...(definitions ?? []), ...owed]).toEqual([]);
  }

  /** Plans, applies and checks. The engine must refuse no step, and get no write that the plan lacks. */
  async converge(declared: Declared, options?: ApplyOptions & PlanOptions): Promise<Plan> {
    const plan = await this.plan(declared, options);
    const before = this.simulator.writes().length;
    const result = await this.applySaved(plan, options);
    expect([...(result.definitions ?? []), ...result.hosts].filter(({ outcome }) => outcome !== "changed")).toEqual([]);
    expect(result.warnings.filter((warning) => /More changed/.test(warning))).toEqual([]);
    const written = this.simulator.writes().slice(before);
    expect(written.filter((write) => !isSuccess(write) && !isMoveByRefusal(write))).toEqual([]);
    const sent = written.filter((write) => !isRefresh(write) && !keepsCheckRecord(write));
    const unsent = [...plan.hosts, ...(plan.definitions ?? [])].flatMap(({ steps }) => steps.map(shapeOf));
    for (const write of sent) {
      expect(unsent).toContain(shapeOf(write));
      unsent.splice(unsent.indexOf(shapeOf(write)), 1);
    }
    await this.expectConverged(declared, options);
    return plan;
  }
}

export const codesOf = ({ diagnostics }: HostformError) => [...new Set(diagnostics.map(({ code }) => code))];

export const isRefresh = ({ path, parameters }: LoggedRequest): boolean =>
  /\/refresh(glusterhealstatus)?$/.test(path) || "force" in parameters;

/** A deletion does not name its tag, and no plan has one. */
export const keepsCheckRecord = ({ method, path, body }: LoggedRequest): boolean =>
  /hostform-check-|<description>Owed: /.test(body) || (method === "DELETE" && path.startsWith("/tags/"));

const isSuccess = ({ status = 0 }: LoggedRequest): boolean => status >= 200 && status < 400;

/** The one refusal that is asked for: it keeps the fence agents of a host that moves. */
const isMoveByRefusal = ({ method, body }: LoggedRequest): boolean =>
  method === "PUT" && /<cluster .*<enabled>true/s.test(body);

/** A call without its ids and parameters. */
const shapeOf = ({ method, path }: { method: string; path: string }): string =>
  `${method} ${path
    .replace(/\?.*/, "")
    .split("/")
    .filter((part, index) => index % 2 === 1 || part === "setupnetworks")
    .join("/")}`;

/** The caller closes it. */
export async function openLab(setup: Setup, fleet?: FleetDescription, options?: SimulatorOptions): Promise<Lab> {
  return new Lab(await startSimulator({ engine: setup.engine, fleet, transitionMs: 2, ...options }), setup);
}

/** Closes when the test ends. */
export async function startLab(setup: Setup, fleet?: FleetDescription, options?: SimulatorOptions): Promise<Lab> {
  const lab = await openLab(setup, fleet, options);
  onTestFinished(() => lab.close());
  return lab;
}

/** What a machine runs, one line for each bond and network: `{ bond0: "eth2 eth3 mode=4", storage: "bond0 dhcp" }`. */
export function wiringOf({ running }: HostSnapshot): Record<string, string> {
  const bonds = Object.entries(running.bonds).map(([name, { slaves, options }]) => [
    name,
    [
      ...slaves,
      ...Object.entries(options)
        .map((option) => option.join("="))
        .sort(),
    ].join(" "),
  ]);
  const networks = Object.entries(running.networks).map(([name, { interface: carrier, ipv4 }]) => {
    const address = ipv4.method === "static" ? `${ipv4.address}/${ipv4.netmask}` : ipv4.method;
    return [
      name,
      [carrier, address !== "none" && address, ipv4.gateway && `via ${ipv4.gateway}`].filter(Boolean).join(" "),
    ];
  });
  return Object.fromEntries([...bonds, ...networks]);
}

export const fieldsOf = (plan: Plan): string[] =>
  plan.hosts.flatMap(({ changes }) => changes.map(({ field }) => field));
