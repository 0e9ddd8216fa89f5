import { type BoundaryName, has, releaseOf } from "../../model/boundaries.js";
import type { Release } from "../../model/definitions/current.js";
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

const fullVersionOf = (root: Element): string | undefined =>
  word(root, "product_info/full_version") ?? word(versionElement(root), "full_version");

export const releaseAt = (root: Element, apiVersion: 3 | 4): Release =>
  releaseOf(apiVersion, versionOf(versionElement(root), fullVersionOf(root)));

/** What the engine says about itself. */
export class EntryPoint {
  readonly product: string;
  readonly versionText: string;
  /** As far as the version number tells. On API v3, hosts and levels may show that the engine is newer. */
  readonly release: Release;
  readonly hostsAtLogin: number;
  readonly #session: Session;
  #unused: Element | undefined;

  constructor(session: Session, root: Element) {
    this.product = word(root, "product_info/name") ?? "oVirt Engine";
    this.release = releaseAt(root, session.api.version);
    this.versionText = fullVersionOf(root) ?? this.release.product;
    this.hostsAtLogin = numeric(root, HOST_TOTAL) ?? 0;
    this.#session = session;
    this.#unused = root;
  }

  has(name: BoundaryName): boolean {
    return has(this.release, name);
  }

  /** The first call costs no request, as the login has just read it. Undefined when the engine gives no summary. */
  async hostTotal(): Promise<number | undefined> {
    const root = this.#unused ?? (await readEntryPoint(this.#session));
    this.#unused = undefined;
    return numeric(root, HOST_TOTAL);
  }
}
