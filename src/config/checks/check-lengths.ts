/** Refuses texts that are longer than any engine stores. The plan judges those whose limit depends on the release. */
import type { Report } from "../problems.js";
import { edited } from "../text/edit-tree.js";
import { entriesOf, type Mapping, type Node, textAt } from "../text/tree.js";

/** Paths, in which `*` is any key, and the most characters at each. The figures were read at 4.5.7. */
const LONGEST_VALUES: Readonly<Record<string, number>> = {
  "hosts.*.ssh.publicKey": 8192,
  "hosts.*.bonds.*.options": 4000,
  "hosts.*.powerManagement.agents.*.type": 20,
  "hosts.*.powerManagement.agents.*.address": 255,
  "hosts.*.powerManagement.agents.*.options": 4000,
  "dataCenters.*.networks.*.description": 4000,
  "clusters.*.cpuType": 255,
  "macPools.*.description": 4000,
};

/** Networks and their profiles have shorter names on engines before 4.2. */
const LONGEST_NAMES: Readonly<Record<string, number>> = {
  "dataCenters.*": 40,
  "dataCenters.*.networks.*": 256,
  "dataCenters.*.networks.*.vnicProfiles.*": 256,
  "clusters.*": 40,
  "macPools.*": 255,
};

/** The engine stores options as one text, such as `port=623,lanplus=1`. */
const storedText = (node: Node): string =>
  textAt(node) ?? [...entriesOf(node)].map(([name, { value }]) => `${name}=${textAt(value)}`).join();

export function checkLengths(root: Mapping, report: Report): void {
  const check = (limits: typeof LONGEST_VALUES, isName: boolean): void => {
    for (const [pattern, limit] of Object.entries(limits)) {
      edited(root, pattern.split("."), (node, path) => {
        const key = String(path.at(-1));
        const { length } = isName ? key : storedText(node);
        const message = `${isName ? "This name" : `"${key}"`} has ${length} characters, and the engine takes ${limit}.`;
        if (length > limit) report("too-long", path, message, "Shorten it.");
        return node;
      });
    }
  };
  check(LONGEST_VALUES, false);
  check(LONGEST_NAMES, true);
}
