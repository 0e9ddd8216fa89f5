import { Setback } from "./setback.js";

const BAD_CERTIFICATE = /CERT|^UNABLE_TO_|^INVALID_(CA|PURPOSE)$/;
const BAD_HANDSHAKE = /^ERR_SSL_.*(VERSION|PROTOCOL|HANDSHAKE|KEY_TOO_SMALL|LENGTH_TOO_LONG|LEGACY)|^UND_ERR_PRX_TLS$/;
const NO_CONNECTION = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$/;

/** Only errors known to come before the first byte count as "nothing was sent". */
export function socketSetback(error: unknown, origin: string): Setback {
  const cause: unknown = error instanceof AggregateError ? error.errors[0] : error;
  const { code = "", syscall, message }: NodeJS.ErrnoException = cause instanceof Error ? cause : Error(String(cause));
  if (BAD_CERTIFICATE.test(code)) {
    return new Setback("barred", `the TLS certificate of ${origin} is not trusted (${message})`, {
      hint: "Use the name in the certificate, and give the engine's CA certificate with --ca-file.",
    });
  }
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
