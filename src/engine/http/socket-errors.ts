import { Setback } from "./setback.js";

/** What to do about a certificate, by Node's code or, where Node has none, by OpenSSL's words. */
const CERTIFICATE_HINTS: readonly (readonly [RegExp, string])[] = [
  [
    /CERT_HAS_EXPIRED/,
    "Renew the engine's certificate or its CA's. If neither has expired, check this machine's clock.",
  ],
  [/CERT_NOT_YET_VALID/, "Check this machine's clock, and the engine's."],
  [/ALTNAME_INVALID/, "In the URL, use a name that the certificate has."],
  [
    /digest algorithm too weak/,
    "Engines up to 4.0 sign with SHA-1, which is trusted only when --ca-file holds the engine's own CA and no other.",
  ],
  [/key too weak/, "Give the engine a certificate with a longer key."],
  [
    /CERT|^UNABLE_TO_|^INVALID_(CA|PURPOSE)|^(UNSPECIFIED|PATH_LENGTH_EXCEEDED)/,
    "--ca-file must hold the CA that signed it, or a CA above that one along with those in between.",
  ],
];
const BAD_HANDSHAKE = /^ERR_SSL_.*(VERSION|PROTOCOL|HANDSHAKE|KEY_TOO_SMALL|LENGTH_TOO_LONG|LEGACY)|^UND_ERR_PRX_TLS$/;
const NO_CONNECTION = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$/;

/** Only errors known to come before the first byte count as "nothing was sent". */
export function socketSetback(error: unknown, origin: string): Setback {
  const cause: unknown = error instanceof AggregateError ? error.errors[0] : error;
  const { code = "", syscall, message }: NodeJS.ErrnoException = cause instanceof Error ? cause : Error(String(cause));
  const hint = CERTIFICATE_HINTS.find(([pattern]) =>
    pattern.test(code === "UNSPECIFIED" ? `${code} ${message}` : code),
  )?.[1];
  if (hint) return new Setback("barred", `the TLS certificate of ${origin} is not trusted (${message})`, { hint });
  if (BAD_HANDSHAKE.test(code)) {
    return new Setback("barred", `the TLS handshake with ${origin} failed (${code})`, {
      hint: "Check that this port speaks https, with TLS 1.2 or later.",
    });
  }
  const proxyStatus = /^Proxy response \((\d+)\)/.exec(message)?.[1];
  if (proxyStatus) {
    const kind = proxyStatus.startsWith("5") ? "unreachable" : "barred";
    return new Setback(kind, `the proxy would not connect to ${origin} (HTTP ${proxyStatus})`, {
      hint: "Check HTTPS_PROXY, HTTP_PROXY and NO_PROXY.",
    });
  }
  if (NO_CONNECTION.test(code) || syscall === "connect") {
    return new Setback("unreachable", `cannot connect to ${origin} (${message})`, {
      hint: "Check the URL, and that the engine is running.",
    });
  }
  return new Setback("lost", `the connection broke before the answer was complete (${message})`);
}
