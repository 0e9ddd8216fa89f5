import { type IncomingHttpHeaders, STATUS_CODES } from "node:http";
import type { Release } from "../core/release.js";

export interface Request {
  readonly method: string;
  /** Still percent-encoded, with its matrix parameters. */
  readonly path: string;
  readonly query: URLSearchParams;
  /** Of the first line, with method and protocol. */
  readonly lineLength: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

export interface Response {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
  /** How long a real engine would have worked on it. */
  readonly workMs?: number;
}

export const typed = (status: number, type: string, body: string): Response => ({
  status,
  headers: { "Content-Type": type },
  body,
});

export const withHeaders = (response: Response, headers: Response["headers"]): Response => ({
  ...response,
  headers: { ...response.headers, ...headers },
});

/** The web container's error page. */
export const errorPage = (status: number): Response =>
  typed(
    status,
    "text/html;charset=UTF-8",
    `<html><head><title>Error</title></head><body>${STATUS_CODES[status]}</body></html>`,
  );

/** Engines 3.x run in a container whose page says more, and has none of it in a form that a client could read. */
export function containerPage({ version }: Release, status: number): Response {
  if (version >= 4) return errorPage(status);
  const head = "<head><title>JBoss Web/7.0.13.Final - Error report</title></head>";
  const body = `<body><h1>HTTP Status ${status} - </h1><HR size="1" noshade="noshade"><p>${STATUS_CODES[status]}</p></body>`;
  return typed(status, "text/html;charset=utf-8", `<html>${head}${body}</html>`);
}
