/** The running VMs that a plan disturbs, host by host. */
import { groupBy } from "../model/group-by.js";
import type { Plan } from "../model/plan.js";
import { allOf, someOf } from "../model/some-of.js";
import type { Disturbance } from "../model/vm.js";
import { type Line, line } from "./lines.js";
import { count, inWords } from "./wording.js";

export const VMS_TITLE = "Running VMs";

const disturbancesIn = ({ hosts, definitions = [] }: Plan): Disturbance[] =>
  [...definitions.flatMap(({ steps }) => steps), ...hosts].flatMap(({ disturbs = [] }) => disturbs);

function describeLoss({ networks, storage }: Disturbance): string {
  const own = networks.length > 0 ? [`network ${networks.join(", ")}`] : [];
  const paths = storage.length > 0 ? [`storage over ${storage.join(", ")}`] : [];
  return inWords([...own, ...paths]);
}

/** A summary cuts long lists of names short. */
export function vmLines(plan: Plan, summary = false): Line[] {
  const list = (names: readonly string[]): string => (summary ? someOf(names) : allOf(names));
  const alike = groupBy(disturbancesIn(plan), (one) => JSON.stringify([one.host, describeLoss(one)]));
  const interrupted = [...alike.values()].map((group) => {
    const [first] = group;
    const names = [...new Set(group.map(({ vm }) => vm))];
    return line("! ", `${first.host}: ${list(names)} may lose ${describeLoss(first)}`, "caution");
  });
  const migrated = plan.hosts.flatMap(({ name, migrates }) =>
    migrates ? [line("> ", `${name}: ${list(migrates)} will be migrated`)] : [],
  );
  return [...interrupted, ...migrated];
}

/** A Markdown paragraph that counts the VMs which may be interrupted. Empty when none is. */
export function interruptionTotal(plan: Plan): string[] {
  const { size } = new Set(disturbancesIn(plan).map(({ vm, host }) => JSON.stringify([vm, host])));
  return size > 0 ? [`**${count(size, "running VM")} may be interrupted.**`] : [];
}
