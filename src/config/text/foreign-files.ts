/** Files that are not YAML yet, or not at all. Saying what they are helps more than the mistakes that they would give. */

interface ForeignFile {
  readonly code: string;
  readonly message: string;
  readonly hint: string;
}

const piping = (command: string): string => `Decrypt it first, as in: ${command} FILE | hostform plan -f -`;

const SIGNATURES: readonly (readonly [RegExp, what: string, hint: string])[] = [
  [/^\s*\$ANSIBLE_VAULT;/, "encrypted with Ansible Vault", piping("ansible-vault view")],
  [/^(?:age-encryption\.org\/v1|-----BEGIN AGE ENCRYPTED)/, "encrypted with age", piping("age --decrypt -i KEY")],
  [/^-----BEGIN PGP MESSAGE/, "encrypted with GnuPG", piping("gpg --decrypt")],
  [/^\0GITCRYPT/, "encrypted with git-crypt", 'Run "git-crypt unlock" first.'],
  [/^version https:\/\/git-lfs\./, "a Git LFS pointer, without the content", 'Run "git lfs pull" first.'],
  [/^\s*<(?:!doctype|html|\?xml)/i, "HTML or XML, not YAML", "If it was downloaded, fetch the raw file."],
  [/^\{\\rtf/, "rich text, not YAML", "Save it as plain text."],
  [/^diff --git /, "a patch, not YAML", "Apply it, and name the file that it changes."],
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the formats' first bytes.
  [/^(?:\x1f\x8b|\xfd7zXZ|\x28\xb5\x2f\xfd|BZh\d1AY)/, "compressed", "Unpack it first."],
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the format's first bytes.
  [/^PK\x03\x04/, "a zip archive or an office document", "Unpack it, or save it as plain text."],
];

/** Takes the text, or for bytes that are no text their start as Latin-1. */
export function foreignFile(text: string): ForeignFile | undefined {
  if (text.includes("ENC[AES256_GCM,") && /^sops:|"sops": ?\{/m.test(text)) {
    return { code: "not-yaml", message: "The file is encrypted with SOPS.", hint: piping("sops --decrypt") };
  }
  const found = SIGNATURES.find(([pattern]) => pattern.test(text));
  return found && { code: "not-yaml", message: `The file is ${found[1]}.`, hint: found[2] };
}
