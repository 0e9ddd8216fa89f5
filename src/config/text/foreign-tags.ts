/** YAML tags that other tools act on. These are no secrets, whereas an unknown one may be a password that starts with `!`. */

const REFERENCE = "For a secret, write { env: NAME } or { file: PATH }.";

const TAGS: readonly (readonly [RegExp, meaning: string, hint: string])[] = [
  [
    /^!vault(?:-encrypted)?$/,
    "marks a value encrypted with Ansible Vault, which hostform does not decrypt",
    `Decrypt it outside the file. ${REFERENCE}`,
  ],
  [/^!(?:encrypted|sops|gpg|kms)$/i, "marks an encrypted value, which hostform does not decrypt", REFERENCE],
  [
    /^!(?:env|env_?var|var|secret|file|lookup|ref|sub|getatt)$/i,
    "takes a value from elsewhere in other tools, but not in hostform",
    `Write the value itself. ${REFERENCE}`,
  ],
  [
    /^!(?:include(?:_dir_\w+|-raw)?|inc|import|reference)$/,
    "includes another file or section in other tools, but not in hostform",
    "Name each file with -f, and share settings through profiles.",
  ],
  [
    /^!(?:unsafe|override|reset|!(?:binary|set|omap|pairs|python\/[\w./:]+)|ruby\/[\w./:]+)$/,
    "is not supported",
    "Remove the tag, and write the value plainly.",
  ],
];

export function foreignTag(tag: string): { readonly meaning: string; readonly hint: string } | undefined {
  const found = TAGS.find(([pattern]) => pattern.test(tag));
  return found && { meaning: found[1], hint: found[2] };
}
