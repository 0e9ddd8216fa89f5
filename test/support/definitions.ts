import type { Plan } from "../../src/index.js";
import type { Lab } from "./lab.js";

/** The networks of the data center `Default`, or of the cluster of that name, as a configuration says them. */
export const networks = <T>(declared: T) => ({ dataCenters: { Default: { networks: declared } } });
export const defaultCluster = <T>(declared: T) => ({ clusters: { Default: declared } });

export const networkOf = (lab: Lab, name: string) => lab.simulator.networks().find((one) => one.name === name);
export const clusterOf = (lab: Lab, name = "Default") => lab.simulator.clusters().find((one) => one.name === name);

export const definitionLines = ({ definitions = [] }: Plan): string[] =>
  definitions.flatMap(({ name, changes }) =>
    changes.map(({ field, before, after }) => `${name} ${field}: ${before} -> ${after}`),
  );
