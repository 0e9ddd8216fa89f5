import { PROBE_PORT } from "../model/defaults.js";
import { describeOwed, type OwedCheck } from "../model/owed-check.js";
import { line, titled } from "./lines.js";
import type { Block } from "./plan-block.js";

export const PROBE = `POST /hosts/ID/iscsidiscover with that host's address and port ${PROBE_PORT}. The engine logs each probe as an error event.`;

export function owedBlock(check: OwedCheck): Block {
  const previous = check.previous.map((entry) => line("", entry));
  return {
    heading: (quote) => line("! ", `${quote(check.host)} will be checked`, "caution"),
    body: [
      line("", `An earlier run changed its networks, and owes it ${describeOwed(check)}.`),
      ...(check.checks.includes("reach") ? [line("", `It probes another host: ${PROBE}`)] : []),
      ...titled("If that fails, the run stops, and the host gets back:", previous),
    ],
    gist: [`an earlier run owes it ${describeOwed(check)}`],
    hazards: [],
    hosts: 0,
  };
}
