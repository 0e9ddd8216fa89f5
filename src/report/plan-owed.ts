import { describeOwed, type OwedCheck } from "../model/owed-check.js";
import { line, titled } from "./lines.js";
import type { Block } from "./plan-block.js";

export function owedBlock(check: OwedCheck): Block {
  const previous = check.previous.map((entry) => line("", entry));
  return {
    heading: (quote) => line("! ", `${quote(check.host)} will be checked`, "caution"),
    body: [
      line("", `An earlier run changed its networks, and owes it ${describeOwed(check)}.`),
      ...titled("If that fails, the run stops, and the host gets back:", previous),
    ],
    gist: [`an earlier run owes it ${describeOwed(check)}`],
    hazards: [],
    hosts: 0,
  };
}
