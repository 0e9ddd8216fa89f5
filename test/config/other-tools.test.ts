/** Files that a template engine, an encryption tool or git should have finished first. */
import { describe, expect, test } from "vitest";
import { loadConfig } from "../../src/config/load-config.js";
import { parseConfig } from "../../src/config/parse-config.js";
import { folderWith } from "../support/folder.js";
import { givesOneError, problemsOf, withHost } from "./support.js";

const SOPS_VALUE = "ENC[AES256_GCM,data:eA==,iv:eQ==,tag:eg==,type:str]";
const variable = (name: string): string => `$\{${name}}`;
const commented = (comment: string): string => withHost(`comment: ${JSON.stringify(comment)}`);

describe("a value that was never filled in keeps its meaning, with a warning", () => {
  test.each([
    ["{{ shelf }}", "template"],
    ["row {{.Values.row}}", "template"],
    ["{% if a %}b{% endif %}", "template"],
    ["<%= @shelf %>", "template"],
    ["<no value>", "template"],
    [variable("shelf:-4"), "variable"],
    ["$SHELF", "variable"],
    ["$(hostname)", "variable"],
    ["%SHELF%", "variable"],
    ["%{facts.shelf}", "variable"],
    ["((shelf))", "variable"],
    ["@SHELF@", "placeholder"],
    ["__SHELF__", "placeholder"],
    ["<your-shelf>", "placeholder"],
    ["CHANGEME", "placeholder"],
    [SOPS_VALUE, "SOPS"],
    ["ENC[PKCS7,eA==]", "encrypted"],
    ["$ANSIBLE_VAULT;1.1;AES256\n3031", "Ansible Vault"],
    ["ref+vault://kv/shelf", "secret store"],
    ["#N/A", "spreadsheet"],
    ["“shelf 4”", "quotes"],
    ["shelf\u00A04", "no-break space"],
    ["ｓｈｅｌｆ", "full-width"],
  ])("%j", (comment, cause) => {
    const { desired, warnings } = parseConfig(commented(comment), "f.yaml");
    expect(desired.hosts).toEqual([{ name: "h", comment }]);
    expect(warnings).toMatchObject([
      { code: "placeholder", message: expect.stringContaining(cause), position: { line: 4, column: 14 } },
    ]);
  });

  test.each(["cost $400", "50% to 60% full", "Ann <ann@example.com>", "{a}", "rack (4)", "a@B@c", "the “old” one"])(
    "%j gets none",
    (comment) => expect(parseConfig(commented(comment)).warnings).toBeUndefined(),
  );

  test("in names, lists and the engine block too, once for each place, and not in an unused anchor", () => {
    const text = `version: 1
engine: { username: $LOGIN }
x-unused: "{{ a }}"
x-used: &used "{{ b }}"
profiles: { p: { kernelParameters: [$EXTRA] } }
hosts:
  __NAME__: { profile: p, comment: *used }
  b: { profile: p, comment: *used }`;
    expect(parseConfig(text).warnings?.map(({ position }) => position?.line)).toEqual([2, 4, 5, 7]);
  });

  test.each(["IPMILAN", "ipmilan.", "fence_ipmilan"])("the fence agent type %s is pointed out", (type) => {
    const { warnings } = parseConfig(withHost(`powerManagement: { agents: [{ type: ${type}, address: b }] }`));
    expect(warnings).toMatchObject([
      { code: "misspelt-fence-type", hint: 'Did you mean "ipmilan"?', position: { line: 4 } },
    ]);
  });

  test("very many are counted", () => {
    const hosts = Array.from({ length: 100 }, (_, index) => `  h${index}: { comment: $SHELF }`).join("\n");
    const { warnings = [] } = parseConfig(`version: 1\nhosts:\n${hosts}`);
    expect(warnings).toHaveLength(21);
    expect(warnings.at(-1)).toMatchObject({ code: "more-warnings", message: expect.stringContaining("80 more") });
  });
});

describe("one message names the cause", () => {
  test.each([
    [withHost("comment: {{ shelf }}"), "4:14 placeholder"],
    [withHost("comment: { { shelf } }"), "4:14 placeholder"],
    [withHost("address: {{ name }}.example.com"), "4:14 placeholder"],
    [withHost("tags: [a, {{ b | default('c') }}]"), "4:15 placeholder"],
    [withHost(`ssh: { port: ${variable("PORT")} }`), "4:18 placeholder"],
    [withHost("rootPassword: {{ vault_root }}"), "4:19 placeholder"],
    [withHost("comment: {shelf}"), "4:5 invalid-value"],
    [withHost("comment: [[ shelf ]]"), "4:5 invalid-value"],
    [withHost("comment: @SHELF@"), "4:14 placeholder"],
    ["version: 1\nhosts:\n  {{ name }}:\n    port: 1\n", "3:3 placeholder"],
    ["version: 1\nhosts:\n{% for h in all %}\n  {{ h }}: {}\n{% endfor %}\n", "3:1 placeholder"],
    ["version: 1\nhosts:\n{{- range .Values.hosts }}\n  a: {}\n{{- end }}\n", "3:1 placeholder"],
    ["version: 1\nhosts:\n<% all.each do |h| %>\n  a: {}\n<% end %>\n", "3:1 placeholder"],
    ["version: 1\nhosts:\n%{ for h in all ~}\n  a: {}\n%{ endfor ~}\n", "3:1 placeholder"],
    [withHost('address: "{{ name }}"'), "4:14 invalid-value", "looks like a template"],
    [withHost('rootPassword: "{{ vault_root }}"'), "4:5 secret-in-file", "looks like a template"],
    [withHost('networks: { n: { ipv4: "$IP/24" } }'), "4:28 invalid-address", "looks like a variable"],
    [withHost("profile: $ROLE"), "4:14 unknown-profile", "looks like a variable"],
    [withHost(`rootPassword: ${SOPS_VALUE}`), "4:5 secret-in-file", "SOPS"],
    ['version: 1\nhosts: { "{{ name }}": {} }', "2:10 invalid-name", "looks like a template"],
    [withHost("rootPassword: !vault |\n  $ANSIBLE_VAULT;1.1;AES256\n  3031"), "4:19 unsupported-tag"],
    [withHost("rootPassword: !ENV ROOT"), "4:19 unsupported-tag"],
    [withHost("networks: !include networks.yaml"), "4:15 unsupported-tag"],
    [withHost("comment: !unsafe x"), "4:14 unsupported-tag", "Remove the tag"],
    [withHost("comment: !important"), "4:14 unsupported-tag", 'Quote text that starts with "!".'],
    ["$ANSIBLE_VAULT;1.1;AES256\n3031\n", "1:1 not-yaml", "encrypted with Ansible Vault"],
    [`version: ${SOPS_VALUE}\nhosts: {}\nsops:\n  mac: ${SOPS_VALUE}\n`, "1:1 not-yaml", "encrypted with SOPS"],
    [JSON.stringify({ version: SOPS_VALUE, sops: { mac: SOPS_VALUE } }), "1:1 not-yaml", "encrypted with SOPS"],
    ["-----BEGIN AGE ENCRYPTED FILE-----\neA==\n", "1:1 not-yaml", "encrypted with age"],
    ["-----BEGIN PGP MESSAGE-----\n\neA==\n", "1:1 not-yaml", "encrypted with GnuPG"],
    ["version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n", "1:1 not-yaml", "Git LFS"],
    ["<!DOCTYPE html>\n<title>Sign in: now</title>\n", "1:1 not-yaml", "HTML or XML"],
    ["version: 1\n=======\nhosts: {}\n", "2:1 merge-conflict"],
    ["version: 1\n||||||| base\nhosts: {}\n", "2:1 merge-conflict"],
    ["version: 1\nhosts:\n  <<<<<<< HEAD\n  a: {}\n", "3:3 merge-conflict"],
    ["diff --git a/f b/f\n--- a/f\n+++ b/f\n", "1:1 not-yaml", "a patch"],
  ])("%j", givesOneError);

  test.each([
    ["\0GITCRYPT\0\xff", "encrypted with git-crypt"],
    ["age-encryption.org/v1\n\xff", "encrypted with age"],
    ["\x1f\x8b\x08\0", "compressed"],
    ["PK\x03\x04\0", "a zip archive"],
  ])("the bytes %j", async (bytes, expected) => {
    await expect(loadConfig(["f"], { cwd: folderWith({ f: Buffer.from(bytes, "latin1") }) })).rejects.toThrow(expected);
  });

  test("a known tag is shown, and its value is not", () => {
    expect(problemsOf(withHost("rootPassword: !vault hunter2"))).toMatchObject([
      { excerpt: "    rootPassword: !vault ***" },
    ]);
  });
});
