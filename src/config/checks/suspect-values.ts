/** The value of an unknown key may be a password under a wrong name, so it is shown only when it clearly is none. */
import { isIP } from "node:net";
import { didYouMean } from "../../model/suggest.js";
import { childSchema, choicesOf, FILE_SCHEMA, type Schema } from "../schema/schema.js";
import { namesSecret } from "../text/redact.js";
import type { Node } from "../text/tree.js";

/** What Ansible, netplan, nmstate and the engine's API call things that are no secret. */
const FOREIGN_KEYS =
  `name id description hostname fqdn host ip prefix vlan mtu nic members interfaces bond boot_protocol
  bootproto method nameservers routes kernel_params data_center status timeout check save force`.split(/\s+/);
const FOREIGN_WORDS = ["true", "false", "yes", "no", "on", "off", "static", "dhcp", "none", "present", "absent"];
/** Keys of ours that people also put a password under. */
const AMBIGUOUS_KEYS = ["authentication", "env", "file"];
const MAX_INSPECTED = 100;

const keys = new Set(FOREIGN_KEYS);
const words = new Set<string | number>(FOREIGN_WORDS);
const seen = new Set<Schema>();

function collect(schema: Schema | undefined): void {
  if (!schema || seen.has(schema)) return;
  seen.add(schema);
  for (const word of choicesOf(schema) ?? []) words.add(word);
  for (const key of ["", ...Object.keys(schema.properties ?? {})]) {
    if (key !== "" && !AMBIGUOUS_KEYS.includes(key)) keys.add(key);
    collect(childSchema(schema, key));
  }
}

const isHarmless = (key: string, text: string): boolean =>
  words.has(text) || isIP(text.replace(/\/\d+$/, "")) > 0 || keys.has(key) || didYouMean(key, keys) !== undefined;

export function hideSuspectValues(key: string, value: Node): void {
  collect(FILE_SCHEMA);
  if (value.size > MAX_INSPECTED || namesSecret(key)) value.source.hide(value.offset, value.end);
  else if (value.kind === "list") for (const item of value.items) hideSuspectValues(key, item);
  else if (value.kind === "mapping") {
    for (const [name, entry] of value.entries) {
      // In `{ key: a,b }` or `key: {a}`, YAML makes a key of what was meant as text.
      const isBare = entry.value.kind === "scalar" && entry.value.text === null;
      if (isBare && !keys.has(name)) entry.source.hide(entry.offset, entry.offset + name.length);
      else hideSuspectValues(name, entry.value);
    }
  } else if (value.text !== null && !isHarmless(key, value.text)) value.source.hide(value.offset, value.end);
}
