/** What the engine's answers mean. */
import { type Element, isHtml, parseXml, type XmlDocument } from "../xml/parse.js";
import { first, statusOf, text, word } from "../xml/select.js";
import type { Secrets } from "./secrets.js";
import { Setback, type SetbackKind } from "./setback.js";
import type { Answer } from "./transport.js";

/** Message keys are never sent, so refusals that pass are known by their English text. */
const BUSY = new RegExp(
  [
    "related operation is currently in progress",
    "another setup networks",
    "resource unavailable",
    "is contending",
    "asynchronous running tasks",
    "operations are running on the host",
    "image transfer is in progress",
    "unsynced entries",
    "another power management (action|operation)",
    "start up sequence",
    "intermittent connectivity",
  ].join("|"),
  "i",
);
const NOT_AUTHORIZED = /not authorized|insufficient permissions/i;
const NO_NEWS = /^operation failed$/i;
const MAX_QUOTED_CHARACTERS = 2000;

const tidy = (sentences: string): string =>
  sentences
    .trim()
    .replace(/^\[(.*)\]$/s, "$1")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .replaceAll("., ", ". ")
    .trim();

const faultIn = (document: XmlDocument | undefined): Element | undefined =>
  document?.rootName === "fault" ? document.root : first(document?.root, "fault");

export const isOverloaded = ({ status }: Answer): boolean => status >= 500 || status === 429 || status === 408;

const isSuccess = ({ status }: Answer): boolean => status >= 200 && status < 300;

/** XML that does not parse was most likely cut off on the way. */
const isBrokenXml = ({ body }: Answer, document: XmlDocument | undefined): boolean =>
  !document && body.trimStart().startsWith("<") && !isHtml(body);

function kindOf(answer: Answer, document: XmlDocument | undefined): SetbackKind {
  const { status } = answer;
  const fault = faultIn(document);
  const detail = tidy(text(fault, "detail") ?? "");
  if (status === 429) return "busy";
  if (isOverloaded(answer)) return "lost";
  if (status === 401) return "unauthenticated";
  if (status === 403 || (status === 400 && NOT_AUTHORIZED.test(detail))) return "forbidden";
  if (status === 404) return "missing";
  if (status >= 300 && status < 400) return "redirected";
  if (isBrokenXml(answer, document)) return "lost";
  if (BUSY.test(detail)) return "busy";
  const reason = word(fault, "reason");
  // An empty detail means that the engine stopped waiting for the host, which may still finish.
  return fault !== undefined && !detail && (!reason || NO_NEWS.test(reason)) ? "unusable" : "refused";
}

/** Secrets are masked before the text is reshaped, while they can still be recognised. */
function explanation({ body, status }: Answer, document: XmlDocument | undefined, secrets: Secrets): string {
  const quote = (words: string | undefined): string => tidy(secrets.mask(words ?? "")).slice(0, MAX_QUOTED_CHARACTERS);
  const fault = faultIn(document);
  if (fault !== undefined) {
    const reason = quote(text(fault, "reason"));
    return (
      [NO_NEWS.test(reason) ? "" : reason, quote(text(fault, "detail"))].filter(Boolean).join(": ") ||
      "the engine gave no reason"
    );
  }
  if (document?.rootName === "usage_message") return quote(text(document.root, "message"));
  if (status === 401) return "the engine does not accept the credentials";
  if (status === 404) return "not found";
  if (isHtml(body)) return "the answer is an HTML page";
  return (!body.includes("<") && quote(body)) || "the engine gave no reason";
}

function retryAfterMs({ headers }: Answer): number | undefined {
  const value = String(headers["retry-after"]);
  const delay = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return delay > 0 ? delay : undefined;
}

export function setbackOf(answer: Answer, secrets: Secrets, document = parseXml(answer.body)): Setback {
  const details = { status: answer.status, retryAfterMs: retryAfterMs(answer) };
  return new Setback(kindOf(answer, document), explanation(answer, document, secrets), details);
}

/** The root element of a successful answer. Anything else is thrown as a `Setback`. */
export function rootOf(answer: Answer, secrets: Secrets, expected?: string): Element {
  if (!isSuccess(answer)) throw setbackOf(answer, secrets);
  const { status, body } = answer;
  const document = parseXml(body);
  if (document?.rootName === "html" || (!document && isHtml(body))) {
    throw new Setback("unusable", "the answer is an HTML page, not the API's XML", {
      status,
      hint: "Check the URL, and any proxy or login portal in front of the engine.",
    });
  }
  if (!document) throw new Setback("lost", "the answer is cut off, or is not XML", { status });
  const failedAction = document.rootName === "action" && statusOf(document.root) === "failed";
  if (failedAction || faultIn(document) !== undefined) throw setbackOf(answer, secrets, document);
  if (expected && document.rootName !== expected) {
    throw new Setback("unusable", `the answer is <${document.rootName}>, not <${expected}>`, { status });
  }
  return document.root;
}
