/** Storage moves from `eth1` to a new bond, whose switch ports may be bad. */
import type { FleetDescription, HostDescription } from "../../src/simulator/index.js";

export const DEAD: HostDescription = { nics: { eth2: { link: "down" }, eth3: { link: "down" } } };
export const NO_LACP: HostDescription = { nics: { eth2: { lacp: false }, eth3: { lacp: false } } };

export const onEth1 = (ports: HostDescription): FleetDescription => ({
  hostCount: 3,
  // Per-NIC calls cannot keep a jumbo MTU.
  networks: { storage: { mtu: 0 } },
  hostDefaults: { ...ports, networks: { storage: { interface: "eth1", ipv4: "192.0.2.10+n/24" } } },
});

export const bonded = (rollout: object) => ({
  rollout,
  profiles: {
    bonded: {
      bonds: { bond0: { slaves: ["eth2", "eth3"], mode: "802.3ad" } },
      networks: { storage: { interface: "bond0", ipv4: "192.0.2.10+n/24" } },
    },
  },
  hosts: { "node[1:3]": { profile: "bonded" } },
});

export const BONDED = bonded({ settle: "300ms" });
