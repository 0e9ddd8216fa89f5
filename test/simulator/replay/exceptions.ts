import type { Difference } from "./replay.js";

interface Exception {
  /** Matched against `TRANSCRIPT EXCHANGE FACT`, such as `v3/02 8 host[node1]/comment`. */
  readonly where: RegExp;
  /** What the engine answered, if only that is excused. */
  readonly engine?: string;
  readonly reason: string;
}

/** Every place where the simulator may differ from a transcript. */
export const EXCEPTIONS: readonly Exception[] = [
  {
    where: /^v4\/.*\/option\[miimon\]/,
    reason: "The stand-in hosts reported `miimon=100` in modes 4 to 6, where real hosts leave it out.",
  },
  {
    where: / host\/status/,
    engine: "unassigned",
    reason: "Installation was switched off on the recorded engines, so a new host was never `installing`.",
  },
  {
    where: /^v3\/02 (8|17) host\[(gs\d|n9|node[56])\]/,
    reason: "The host list also has the hosts that other recordings left behind.",
  },
  {
    where: /^live-.*\/host_nic\/@id$/,
    engine: "unnamed",
    reason: "The transcript has no list of the host's NICs, so nothing names their ids.",
  },
  {
    where: /^live.*\/v3\/.* network_attachment.*\/@gateway$/,
    engine: "",
    reason: "Engine 3.6 shows an empty gateway on an attachment that it copied from a NIC. The simulator shows none.",
  },
  {
    where: /3\.6-fence-agents \d+ host\/power_management\/(@type|address|username|options|agents)/,
    reason:
      "Engine 3.6 repeats the first two fence agents inside the host. The simulator lists them only on their own.",
  },
  {
    where: /3\.6-fence-agents \d+ host\/kdump_status/,
    engine: "disabled",
    reason: "Installation was switched off on the recorded engine, so it never set up kdump.",
  },
];

export const exceptionFor = (transcript: string, { exchange, fact, engine }: Difference): Exception | undefined =>
  EXCEPTIONS.find((each) => each.where.test(`${transcript} ${exchange} ${fact}`) && (each.engine ?? engine) === engine);
