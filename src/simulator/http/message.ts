import { type IncomingHttpHeaders, STATUS_CODES } from "node:http";

export interface Request {
  readonly method: string;
  /** Still percent-encoded, with its matrix parameters. */
  readonly path: string;
  readonly query: URLSearchParams;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

export interface Response {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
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
