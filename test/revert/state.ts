/** The simulator's own account of its fleet, by the subjects and fields that a revert names. */
import type { Reversal } from "../../src/index.js";
import type { ClusterSnapshot, HostSnapshot } from "../../src/simulator/index.js";
import type { Lab } from "../support/lab.js";

type State = Map<string, Map<string, string>>;

function flat(value: unknown, path: string[] = []): [string, string][] {
  if (value === undefined) return [];
  if (typeof value !== "object" || value === null || Array.isArray(value))
    return [[path.join("."), JSON.stringify(value)]];
  return Object.entries(value).flatMap(([key, part]) => (key === "id" ? [] : flat(part, [...path, key])));
}

/** An option that is removed is sent with the kernel's default, which is 0 for those that the tests use. */
const withoutDefaults = ({ slaves, options }: HostSnapshot["running"]["bonds"][string]) => ({
  slaves,
  options: Object.fromEntries(Object.entries(options).filter(([, value]) => value !== "0")),
});

function hostFacts(host: HostSnapshot): object {
  const { cluster, status, comment, ssh, spmPriority, consoleAddress, kernelParameters, labels, tags, saved } = host;
  const { bonds, networks, outside } = host.running;
  const { agents, enabled } = host.powerManagement;
  const byName = agents.map(({ type, address, ...agent }) => [`${type} ${address}`, agent]);
  return {
    cluster,
    status,
    comment,
    ssh: { port: ssh.port },
    spmPriority,
    consoleAddress: consoleAddress || undefined,
    kernelParameters,
    labels,
    tags,
    saved,
    bonds: Object.fromEntries(Object.entries(bonds).map(([name, bond]) => [name, withoutDefaults(bond)])),
    networks: Object.fromEntries(Object.entries(networks).map(([name, one]) => [name, { ...one, lease: undefined }])),
    interfaces: outside,
    powerManagement: { enabled, agents: Object.fromEntries(byName) },
    permissions: host.permissions.filter(({ inherited }) => !inherited),
  };
}

function clusterFacts({ hosts: _, settings, ...cluster }: ClusterSnapshot): object {
  const { schedulingPolicy: policy, schedulingProperties: properties, ...others } = settings;
  // At any edit of a cluster, the engine stores the defaults that its policy gave it all along.
  const inForce = { HighUtilization: "80", CpuOverCommitDurationMinutes: "2", ...properties };
  return { ...cluster, ...others, scheduling: { policy, properties: inForce } };
}

export async function stateOf({ simulator }: Lab): Promise<State> {
  await simulator.settle();
  const subjects: [string, object][] = [
    ...simulator.hosts().map((one): [string, object] => [`host ${one.name}`, hostFacts(one)]),
    ...simulator.dataCenters().map((one): [string, object] => [`data center ${one.name}`, one]),
    ...simulator.clusters().map((one): [string, object] => [`cluster ${one.name}`, clusterFacts(one)]),
    ...simulator.macPools().map((one): [string, object] => [`MAC pool ${one.name}`, one]),
    // A data center comes with its management network.
    ...simulator
      .networks()
      .filter(({ name }) => name !== "ovirtmgmt")
      .map((one): [string, object] => [`network ${one.name}`, one]),
  ];
  return new Map(subjects.map(([subject, facts]) => [subject, new Map(flat(facts))]));
}

export function unnamedDifferences(before: State, after: State, lost: Reversal["lost"]): string[] {
  const isNamed = (subject: string, field: string): boolean =>
    lost.some((one) => {
      const isOfHost = `hosts.${subject.replace("host ", "")}.${field}.`.startsWith(`${one.field}.`);
      return isOfHost || (one.subject === subject && `${field}.`.startsWith(`${one.field}.`));
    });
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((subject) => {
    const old = before.get(subject);
    const now = after.get(subject);
    if (!old || !now) return lost.some((one) => one.subject === subject && !one.field) ? [] : subject;
    return [...new Set([...old.keys(), ...now.keys()])]
      .filter((field) => old.get(field) !== now.get(field) && !isNamed(subject, field))
      .map((field) => `${subject}: ${field} was ${old.get(field)} and is ${now.get(field)}`);
  });
}
