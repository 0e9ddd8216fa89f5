/** Replaces each alias that names a NIC. One that gives a MAC address stays, since only the host can resolve it. */
import { NIC_OPTIONS } from "../../model/nic-names.js";
import { COMPUTED_SIZE } from "../limits.js";
import type { Report } from "../problems.js";
import { edited } from "../text/edit-tree.js";
import { type Entry, entriesOf, mappingOf, type Node, type Scalar, textAt } from "../text/tree.js";

const NIC_PLACES = [
  ["bonds", "*", "slaves", "*"],
  ["networks", "*", "interface"],
  ...NIC_OPTIONS.map((option) => ["bonds", "*", "options", option]),
];

export function replaceAliases(host: Node, report: Report): Node {
  const aliases = entriesOf(entriesOf(host).get("aliases")?.value);
  const targets = new Map<string, Scalar>();
  for (const [alias, { value }] of aliases) {
    if (value.kind !== "scalar" || !value.text || value.rejected) continue;
    targets.set(alias, { ...value, size: COMPUTED_SIZE / 2 });
    if (aliases.get(value.text)?.value.kind !== "mapping") continue;
    const message = `The alias ${alias} stands for ${value.text}, which is an alias too.`;
    report("alias-of-alias", ["aliases", alias], message, "Name the NIC.");
  }
  if (targets.size === 0) return host;

  // The alias's own line is where a wrong NIC is mended.
  const replace = (node: Node): Node => targets.get(textAt(node) ?? "") ?? node;
  const replaceKeys = (labels: Node): Node => {
    if (labels.kind !== "mapping") return labels;
    const entries = new Map<string, Entry>();
    for (const [key, entry] of labels.entries) {
      const nic = targets.get(key)?.text ?? key;
      if (entries.has(nic))
        report("duplicate-key", ["labels", key], `The labels of ${nic} are written twice.`, "Keep one of its names.");
      else entries.set(nic, entry);
    }
    return mappingOf(labels, entries, labels.end);
  };
  return NIC_PLACES.reduce((node, pattern) => edited(node, pattern, replace), edited(host, ["labels"], replaceKeys));
}
