/** The policies of a cluster. */

type Properties = Readonly<Record<string, string>>;

export interface SchedulingPolicy {
  readonly id: string;
  readonly name: string;
  /** The values that a cluster gets for the properties that it lacks. */
  readonly defaults: Properties;
  /** The properties that its units know, each with the pattern of its values. */
  readonly accepts: Properties;
}

export interface FencingPolicy {
  readonly enabled: boolean;
  readonly skipIfStorageActive: boolean;
  readonly skipIfConnectivityBroken: boolean;
  readonly threshold: number;
  readonly skipIfBricksUp: boolean;
  readonly skipIfQuorumNotMet: boolean;
}

export interface ClusterSettings {
  readonly overcommit: number;
  readonly hugePages: boolean;
  readonly ballooning: boolean;
  readonly ksm: boolean;
  readonly ksmAcrossNodes: boolean;
  /** An id, which the engine never checks. Empty is none. */
  readonly migrationPolicy: string;
  /** `auto`, `hypervisor_default`, or a number of Mbit/s. */
  readonly bandwidth: string | number;
  /** Each of these three is `true`, `false` or `inherit`. */
  readonly autoConverge: string;
  readonly compressed: string;
  readonly encrypted: string;
  /** `disabled`, `auto`, `auto_parallel`, or a number of connections. */
  readonly parallelMigrations: string | number;
  readonly onError: string;
  readonly fencing: FencingPolicy;
  /** A name. */
  readonly schedulingPolicy: string;
  readonly schedulingProperties: Properties;
  readonly firewall: string;
  readonly switchType: string;
}

export const USUAL_FENCING: FencingPolicy = {
  enabled: true,
  skipIfStorageActive: false,
  skipIfConnectivityBroken: false,
  threshold: 50,
  skipIfBricksUp: false,
  skipIfQuorumNotMet: false,
};

/** Engines switch ballooning on for a new cluster from 4.4.1.5, and KSM from 4.4.3.5. */
export const usualSettings = (version: number): ClusterSettings => ({
  overcommit: 100,
  hugePages: true,
  ballooning: version >= 4.4,
  ksm: version >= 4.4,
  ksmAcrossNodes: true,
  migrationPolicy: "",
  bandwidth: "auto",
  autoConverge: "inherit",
  compressed: "inherit",
  encrypted: "inherit",
  parallelMigrations: "disabled",
  onError: "migrate",
  fencing: USUAL_FENCING,
  schedulingPolicy: "none",
  schedulingProperties: {},
  firewall: "firewalld",
  switchType: "legacy",
});

const COUNT = "^([0-9]|[1-9][0-9]+)$";
const POSITIVE = "^([1-9][0-9]*)$";
const EVERY_POLICY = {
  HighUtilization: "^([5-9][0-9])$",
  CpuOverCommitDurationMinutes: POSITIVE,
  MaximumAllowedSwapUsage: "^1?[0-9]?[0-9]$",
  ScaleDown: "(100|[1-9]|[1-9][0-9])$",
  HeSparesCount: "^([0-9][0-9]*)$",
};
const CPU_RATIO = { VCpuToPhysicalCpuRatio: String.raw`^([0-2](\.([0-9]+))?)$` };
const FREE_MEMORY = { MinFreeMemoryForUnderUtilized: POSITIVE, MaxFreeMemoryForOverUtilized: POSITIVE };
const LOAD = { HighUtilization: "80", CpuOverCommitDurationMinutes: "2" };

/** As engine 4.5.6 has them. The default is the first. */
export const BUILT_IN_POLICIES: readonly SchedulingPolicy[] = [
  {
    id: "b4ed2332-a7ac-4d5f-9596-99a439cb2812",
    name: "none",
    defaults: LOAD,
    accepts: { ...EVERY_POLICY, ...CPU_RATIO },
  },
  {
    id: "7677771e-5eab-422e-83fa-dc04080d21b7",
    name: "cluster_maintenance",
    defaults: LOAD,
    accepts: { ...EVERY_POLICY, ...CPU_RATIO },
  },
  {
    id: "20d25257-b4bd-4589-92a6-c4c5c5d3fd1a",
    name: "evenly_distributed",
    defaults: { ...LOAD, HeSparesCount: "0", VCpuToPhysicalCpuRatio: "0" },
    accepts: { ...EVERY_POLICY, ...CPU_RATIO, ...FREE_MEMORY },
  },
  {
    id: "5a2b0939-7d46-4b73-a469-e9c2c7fc6a53",
    name: "power_saving",
    defaults: { ...LOAD, HeSparesCount: "0", LowUtilization: "20" },
    accepts: {
      ...EVERY_POLICY,
      ...FREE_MEMORY,
      LowUtilization: "^([0-9]|[1-4][0-9])$",
      HostsInReserve: "^[0-9][0-9]*$",
      EnableAutomaticHostPowerManagement: "^(true|false)$",
    },
  },
  {
    id: "8d5d7bec-68de-4a67-b53e-0ac54686d579",
    name: "vm_evenly_distributed",
    defaults: { ...LOAD, HeSparesCount: "0", HighVmCount: "10", SpmVmGrace: "5", MigrationThreshold: "5" },
    accepts: {
      ...EVERY_POLICY,
      ...FREE_MEMORY,
      HighVmCount: COUNT,
      SpmVmGrace: COUNT,
      MigrationThreshold: "^([2-9]|[1-9][0-9]+)$",
    },
  },
];
