/** The host's own scalar fields. All else about a host has a planner of its own. */
import type { BoundaryName } from "../model/boundaries.js";
import type { Capabilities } from "../model/capabilities.js";
import { HOST_DEFAULTS } from "../model/defaults.js";
import type { HostFields } from "../model/operation.js";
import { name, schemaRef, text, whole } from "./codecs.js";
import { type Codec, type Field, field, keyPath, type Values } from "./field.js";

export interface HostField extends Field {
  /** Its key in a file, where that is not its name in a saved plan. */
  readonly key?: string;
  /** What an engine must offer for it, and the words for one that does not. */
  readonly needs?: { readonly capability: keyof Capabilities & BoundaryName; readonly feature: string };
  /** An installation finds it out anew, so `--replace` does not carry it over. */
  readonly isLearned?: true;
  /** Import leaves it out if it looks as if it held one. */
  readonly mayHoldSecret?: true;
}

const line = (takes: string, title: string, pattern: string): Codec<string> => ({
  ...name,
  takes,
  schema: { title, type: "string", pattern },
});

const address = (shortest: number): Codec<string> =>
  line(
    "DNS name or IP address",
    "a DNS name or an IP address, without a port",
    String.raw`^(([0-9A-Za-z._-]|\{name\}|\{n[1-9]?(:0[1-9])?\}){${shortest},255}|[0-9A-Fa-f:.]+ ?\+ ?n|\[?[0-9A-Fa-f]*:[0-9A-Fa-f]*:[0-9A-Fa-f:.]*\]?)$`,
  );

const commandLine: Codec<string> = {
  ...text,
  takes: "text or list",
  schema: {
    title: "text without control characters, or a list of parameters",
    type: ["string", "array"],
    pattern: String.raw`^[^\u0000-\u0008\u000B\u000C\u000E-\u001F\uD800-\uDFFF\uFFFE\uFFFF]*$`,
    items: schemaRef("name"),
  },
  read: (element, path) => element.text(path)?.trim(),
};

/** By their names in a saved plan, and in the order of a diff. A field without a default is empty until it is set. */
export const HOST_FIELDS: Readonly<Record<string, HostField>> = {
  name: field(text, "name", "The host's name."),
  address: field(
    address(1),
    "address",
    "Where the engine reaches the host. Needed to add it. It may use `{name}`, `{n}` or `+n`. Changing it on an installed host takes `--replace`.",
  ),
  comment: field(text, "comment", 'The comment that the engine shows. `""` clears it.'),
  spmPriority: field(
    whole(-1, 10),
    { v3: "storage_manager/@priority", v4: "spm/priority" },
    "Preference for the storage pool manager role, where -1 is never. The engine's default is 5.",
    { default: HOST_DEFAULTS.spmPriority },
  ),
  sshPort: {
    ...field(
      { ...whole(1, 65535), schema: schemaRef("port") },
      "ssh/port",
      "The SSH port. The engine's default is 22.",
    ),
    key: "ssh.port",
    default: HOST_DEFAULTS.sshPort,
  },
  sshFingerprint: {
    ...field(
      line("text", "a fingerprint of up to 128 characters", "^[ -~]{1,128}$"),
      "ssh/fingerprint",
      "The fingerprint of the host's SSH key.",
    ),
    key: "ssh.fingerprint",
    isLearned: true,
  },
  sshPublicKey: {
    ...field(
      line("text", "a public key on one line, such as ssh-ed25519 AAAA...", "^[!-~]+ [!-~][ -~]{0,8191}$"),
      "ssh/public_key",
      "The host's public SSH key. From engine 4.4.5, adding a host with a fingerprint needs it.",
    ),
    key: "ssh.publicKey",
    needs: { capability: "sshPublicKey", feature: "a public SSH key" },
    isLearned: true,
  },
  kernelParameters: {
    ...field(
      commandLine,
      "os/custom_kernel_cmdline",
      "The custom kernel command line (API v4). In `[...]`, quote a parameter that has a comma. A change to an installed host takes `--reinstall`.",
    ),
    needs: { capability: "kernelParameters", feature: "kernel parameters" },
    mayHoldSecret: true,
  },
  consoleAddress: field(
    address(0),
    "display/address",
    'What VM consoles connect to, in place of the host\'s own address. `""` clears it.',
  ),
};

export interface HostRow extends HostField {
  readonly name: keyof HostFields;
  readonly path: readonly string[];
}

export const HOST_ROWS: readonly HostRow[] = Object.entries(HOST_FIELDS).map(([name, row]) => ({
  ...row,
  name: name as keyof HostFields,
  path: keyPath(row.key ?? name),
}));

export const hostFieldsBy = (valueFor: (row: HostRow) => unknown): HostFields =>
  Object.fromEntries(HOST_ROWS.map((row) => [row.name, valueFor(row)]).filter(([, value]) => value !== undefined));

/** The fields of a declaration, which nests them as the file does. */
export const declaredFields = (declared: object): HostFields =>
  hostFieldsBy(({ path }) => path.reduce<unknown>((owner, key) => (owner as Values | undefined)?.[key], declared));

export const isOffered = ({ needs }: HostRow, capabilities: Capabilities): boolean =>
  !needs || Boolean(capabilities[needs.capability]);

/** The fields of a live host that are set, and that a file could declare on its engine. */
export const fieldsInUse = (live: HostFields, capabilities: Capabilities): HostRow[] =>
  HOST_ROWS.filter((row) => ![undefined, "", row.default].includes(live[row.name]) && isOffered(row, capabilities));
