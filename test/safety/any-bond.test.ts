/** A bond goes from any valid mode and options to any other, and can be edited again. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { ENGINES, type Lab, node1, openLab } from "../support/lab.js";
import { numRuns, seedFor } from "./runs.js";

type Options = Record<string, string>;

const ALL_MODES = [0, 1, 2, 3, 4, 5, 6];

/** For each option: its default, another value, and the modes that take it. */
const OPTIONS: Record<string, readonly [string, string, readonly number[]]> = {
  lacp_rate: ["0", "1", [4]],
  ad_select: ["0", "2", [4]],
  ad_user_port_key: ["0", "5", [4]],
  min_links: ["0", "2", [4]],
  xmit_hash_policy: ["0", "2", [2, 4, 5]],
  fail_over_mac: ["0", "2", [1]],
  primary: ["", "eth3", [1, 5, 6]],
  primary_reselect: ["0", "2", [1, 5, 6]],
  packets_per_slave: ["1", "4", [0]],
  tlb_dynamic_lb: ["1", "0", [5, 6]],
  num_grat_arp: ["1", "4", [1]],
  resend_igmp: ["1", "3", ALL_MODES],
};

const MONITORS: readonly Options[] = [
  { miimon: "100" },
  { miimon: "80", updelay: "160", downdelay: "80" },
  { miimon: "50", updelay: "200" },
  { arp_interval: "10", arp_ip_target: "192.0.2.1" },
  { arp_interval: "20", arp_ip_target: "192.0.2.2", arp_validate: "3" },
];

const NAMES = [...new Set([OPTIONS, ...MONITORS].flatMap(Object.keys))];

const anyBond = fc.constantFrom(...ALL_MODES, 1, 4).chain((mode) => {
  const fitting = Object.entries(OPTIONS).filter(([, [, , modes]]) => modes.includes(mode));
  return fc.record({
    mode: fc.constant(mode),
    slaves: fc.constantFrom(["eth2", "eth3"], ["eth2", "eth3", "eth4"]),
    monitor: fc.constantFrom(...MONITORS.filter(({ miimon }) => miimon || mode < 4)),
    others: fc.subarray(fitting.map(([name, [, value]]) => [name, value])).map(Object.fromEntries<string>),
  });
});

/** What the kernel runs of the options that matter in this mode, less the defaults. */
function inEffect(lab: Lab, mode: number): Options {
  const options = lab.host().running.bonds.bond0?.options ?? {};
  const matters = ([name, value]: [string, string]): boolean => {
    const [usual = "0", , modes = ALL_MODES] = OPTIONS[name] ?? [];
    const isIdle = name.startsWith("arp_") && !Number(options.arp_interval);
    if (name === "num_unsol_na") return false;
    return name === "mode" || (value !== usual && modes.includes(mode) && !isIdle);
  };
  return { ...(mode >= 4 && { miimon: "100" }), ...Object.fromEntries(Object.entries(options).filter(matters)) };
}

test.each(ENGINES)("engine $name", async (setup) => {
  const property = fc.asyncProperty(fc.array(anyBond, { minLength: 3, maxLength: 3 }), async (bonds) => {
    const lab = await openLab(setup, { hostCount: 1 });
    try {
      for (const { mode, slaves, monitor, others } of bonds) {
        const options = { ...Object.fromEntries(NAMES.map((name) => [name, "absent"])), ...monitor, ...others };
        const networks = { storage: { interface: "bond0", ipv4: "192.0.2.11/24" } };
        await lab.converge(node1({ bonds: { bond0: { slaves, mode, options } }, networks }));
        expect(inEffect(lab, mode)).toEqual({ mode: String(mode), ...monitor, ...others });
      }
    } finally {
      await lab.close();
    }
  });
  await fc.assert(property, { numRuns: Math.ceil(numRuns / 3), seed: seedFor(setup) });
});
