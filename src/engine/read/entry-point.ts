import { rootOf } from "../http/answers.js";
import type { Secrets } from "../http/secrets.js";
import type { Session } from "../http/session.js";
import { Setback } from "../http/setback.js";
import type { Answer } from "../http/transport.js";
import { versionOf } from "../version.js";
import type { Element } from "../xml/parse.js";
import { first, numeric, word } from "../xml/select.js";

const HOST_TOTAL = "summary/hosts/total";

/** Makes sure of the syntax, since an engine may ignore the version that was asked for. */
export function entryPointRoot(answer: Answer, apiVersion: 3 | 4, secrets: Secrets): Element {
  const root = rootOf(answer, secrets, "api");
  const spoken = answer.body.includes("<major>") ? 4 : 3;
  if (spoken === apiVersion) return root;
  throw new Setback("unusable", `the engine answers in API v${spoken}, not v${apiVersion}`);
}

export const readEntryPoint = (session: Session): Promise<Element> =>
  session.readAs("", (answer) => entryPointRoot(answer, session.api.version, session.channel.secrets));

const versionElement = (root: Element): Element | undefined =>
  first(root, "product_info/version") ?? first(root, "system_version");

export const productVersionOf = (root: Element): number => versionOf(versionElement(root));

/** What the engine says about itself. */
export class EntryPoint {
  readonly product: string;
  readonly versionText: string;
  readonly version: number;
  readonly hostsAtLogin: number;
  readonly #session: Session;
  #unused: Element | undefined;

  constructor(session: Session, root: Element) {
    const info = first(root, "product_info");
    const numbers = versionElement(root);
    const dotted = ["major", "minor", "build"].map((part) => numeric(numbers, part) ?? 0).join(".");
    this.product = word(info, "name") ?? "oVirt Engine";
    this.versionText = word(info, "full_version") ?? word(numbers, "full_version") ?? dotted;
    this.version = productVersionOf(root);
    this.hostsAtLogin = numeric(root, HOST_TOTAL) ?? 0;
    this.#session = session;
    this.#unused = root;
  }

  /** The first call costs no request, as the login has just read it. Undefined when the engine gives no summary. */
  async hostTotal(): Promise<number | undefined> {
    const root = this.#unused ?? (await readEntryPoint(this.#session));
    this.#unused = undefined;
    return numeric(root, HOST_TOTAL);
  }
}
