export type EngineVersion = "3.4" | "3.5" | "3.6" | "4.2" | "4.3" | "4.5";

export interface SoftwareVersion {
  readonly major: number;
  readonly minor: number;
  readonly build?: number;
  readonly full: string;
}

/** What differs between engine releases, apart from rules that test `version` where they apply. */
export interface Release {
  /** Compared as a number: `release.version >= 3.6`. */
  readonly version: number;
  readonly apis: readonly (3 | 4)[];
  readonly product: SoftwareVersion;
  readonly agent: SoftwareVersion;
  readonly os: SoftwareVersion;
  readonly clusterLevel: number;
  /** Bonds without slaves that the agent always reports; only these can be made by a POST. */
  readonly placeholderBonds: readonly string[];
}

const PLACEHOLDER_BONDS = ["bond0", "bond1", "bond2", "bond3", "bond4"];

export const RELEASES: Readonly<Record<EngineVersion, Release>> = {
  "3.4": {
    version: 3.4,
    apis: [3],
    product: { major: 3, minor: 4, build: 4, full: "3.4.4-1.el6" },
    agent: { major: 4, minor: 14, build: 17, full: "vdsm-4.14.17-0.el6" },
    os: { major: 6, minor: 5, full: "6Server - 6.5.0.1.el6" },
    clusterLevel: 3.4,
    placeholderBonds: PLACEHOLDER_BONDS,
  },
  "3.5": {
    version: 3.5,
    apis: [3],
    product: { major: 3, minor: 5, build: 6, full: "3.5.6.2-1.el6" },
    agent: { major: 4, minor: 16, build: 30, full: "vdsm-4.16.30-0.el6" },
    os: { major: 6, minor: 7, full: "6Server - 6.7.0.3.el6" },
    clusterLevel: 3.5,
    placeholderBonds: PLACEHOLDER_BONDS,
  },
  "3.6": {
    version: 3.6,
    apis: [3],
    product: { major: 3, minor: 6, build: 7, full: "3.6.7.5-1.el7" },
    agent: { major: 4, minor: 17, build: 32, full: "vdsm-4.17.32-0.el7" },
    os: { major: 7, minor: 2, full: "7.2 - 9.el7" },
    clusterLevel: 3.6,
    placeholderBonds: [],
  },
  "4.2": {
    version: 4.2,
    apis: [3, 4],
    product: { major: 4, minor: 2, build: 8, full: "4.2.8.2-1.el7" },
    agent: { major: 4, minor: 20, build: 46, full: "vdsm-4.20.46-1.el7" },
    os: { major: 7, minor: 6, full: "7.6 - 4.el7" },
    clusterLevel: 4.2,
    placeholderBonds: [],
  },
  "4.3": {
    version: 4.3,
    apis: [3, 4],
    product: { major: 4, minor: 3, build: 10, full: "4.3.10.4-1.el7" },
    agent: { major: 4, minor: 30, build: 46, full: "vdsm-4.30.46-1.el7" },
    os: { major: 7, minor: 8, full: "7.8 - 2.el7" },
    clusterLevel: 4.3,
    placeholderBonds: [],
  },
  "4.5": {
    version: 4.5,
    apis: [4],
    product: { major: 4, minor: 5, build: 6, full: "4.5.6-1.el8" },
    agent: { major: 4, minor: 50, build: 5, full: "vdsm-4.50.5.1-1.el8" },
    os: { major: 8, minor: 6, full: "8.6 - 1.el8" },
    clusterLevel: 4.7,
    placeholderBonds: [],
  },
};

const LEVELS = [3.0, 3.1, 3.2, 3.3, 3.4, 3.5, 3.6, 4.0, 4.1, 4.2, 4.3, 4.4, 4.5, 4.6, 4.7];

/** The compatibility levels that an engine supports. */
export function levelsOf({ version, clusterLevel }: Release): number[] {
  const oldest = version < 4 ? 3.0 : version < 4.4 ? 3.6 : 4.2;
  return LEVELS.filter((level) => level >= oldest && level <= clusterLevel);
}
