/** Values that another tool should have replaced before hostform reads the file. */
import { MAX_PROBLEMS } from "../limits.js";
import type { Node, Place } from "../text/tree.js";

interface Cause {
  readonly message: string;
  readonly hint: string;
}

type Finding = Cause & { readonly code: string; readonly at: Place };

export const RENDER_FIRST = "hostform fills in nothing. Render the file first, or write the value itself.";
const DECRYPT_FIRST = "hostform decrypts nothing. Decrypt the file first.";

/** Each repetition is bounded, so that no text makes a search slow. */
const PLACEHOLDERS: readonly (readonly [RegExp, what: string, hint: string])[] = [
  [/ENC\[AES256_GCM,/, "text encrypted with SOPS", DECRYPT_FIRST],
  [/\$ANSIBLE_VAULT;/, "text encrypted with Ansible Vault", DECRYPT_FIRST],
  [/\bENC[[(]\S|-----BEGIN (?:PGP MESSAGE|AGE ENCRYPTED)|^\{cipher\}/, "encrypted text", DECRYPT_FIRST],
  [/^(?:ref\+\w+:\/\/|op:\/\/|vault:\S|<path:)/, "a reference to a secret store", RENDER_FIRST],
  [/\{\{.{0,200}\}\}|\{%.{0,200}%\}|<%.{0,200}%>/s, "a template that was not filled in", RENDER_FIRST],
  [
    /<no value>|<nil>|\[object Object\]|^undefined$|VARIABLE IS NOT DEFINED|__omit_place_holder__/,
    "what a template writes for a missing value",
    "Set the variable, and render the file again.",
  ],
  [
    /[$%#]\{[^{}]{1,200}\}|\$\([A-Za-z_][^()]{0,200}\)|\$(?:env:\w|[A-Z_][A-Z\d_]+\b)|^\$[a-z_]\w*$|%[A-Z_][A-Z\d_]{2,80}%|\(\([\w./-]{1,80}\)\)/,
    "a variable that was not expanded",
    RENDER_FIRST,
  ],
  [
    /@[A-Z][A-Z\d_]{1,80}@|__[A-Z][A-Z\d_]{1,80}__|^<[A-Za-z][\w -]{0,80}>$|^(?:(?:CHANGE|REPLACE)[_-]?ME|(?:change|replace)[_-]?me|TODO|FIXME|TBD)$/,
    "a placeholder that was not replaced",
    RENDER_FIRST,
  ],
  [/^#(?:N\/A|REF!|VALUE!|NAME\?|DIV\/0!)$/, "the error of a spreadsheet formula", "Mend the cell, and export again."],
  [/^[“„‘][^“”]*[”“’]$/, "text in typographic quotes, which YAML keeps as part of it", "Type straight quotes."],
  [
    /^[ -~]*[\u00A0\u00AD\u200B\u202F\u2060\uFEFF][ -~\u00A0\u00AD\u200B\u202F\u2060\uFEFF]*$/,
    "pasted text with a no-break space or an invisible character",
    "Type it again.",
  ],
  [/^[\uFF01-\uFF5E]+$/, "text typed in full-width letters", "Type it again in ordinary ones."],
];

/** One search in place of all, for the many values that are fine. */
const ANY = new RegExp(PLACEHOLDERS.map(([{ source }]) => source).join("|"), "s");

export function placeholderIn(text: string): Cause | undefined {
  if (!ANY.test(text)) return undefined;
  const found = PLACEHOLDERS.find(([pattern]) => pattern.test(text));
  return found && { message: `This looks like ${found[1]}.`, hint: found[2] };
}

/** A warning for each such name or value, at the place where it is written. */
export function findPlaceholders(root: Node): Finding[] {
  const found: Finding[] = [];
  const seenAnchors = new Set<Node>();
  const check = (text: string | null, { source, offset }: Place): void => {
    const cause = text && placeholderIn(text);
    if (cause && found.length < MAX_PROBLEMS) found.push({ code: "placeholder", at: { source, offset }, ...cause });
  };
  const visit = (node: Node): void => {
    if (seenAnchors.has(node)) return;
    if (node.anchored) seenAnchors.add(node);
    if (node.kind === "scalar") check(node.text, node);
    else if (node.kind === "list") node.items.forEach(visit);
    else {
      for (const [key, entry] of node.entries) {
        check(key, entry);
        visit(entry.value);
      }
    }
  };
  visit(root);
  return found;
}
