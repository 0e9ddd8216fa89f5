import { gunzipSync } from "node:zlib";
import type { Dispatcher } from "undici";
import type { Call } from "../../model/operation.js";
import { Setback } from "./setback.js";
import { socketSetback } from "./socket-errors.js";

export type Headers = Readonly<Record<string, string>>;

/** Its path starts at the server's root. */
export interface HttpRequest extends Call {
  readonly headers: Headers;
  readonly timeoutMs: number;
  /** Changes something, so it goes out once and follows no redirect. */
  readonly writes?: boolean;
}

export interface Answer {
  readonly status: number;
  readonly headers: Dispatcher.ResponseData["headers"];
  readonly body: string;
}

const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const utf8 = new TextDecoder();

/** Single exchanges with one origin. Every failure is a `Setback`. */
export class Transport {
  readonly #origin: string;
  readonly #dispatcher: Dispatcher;
  readonly #maxBytes: number;

  constructor(origin: string, dispatcher: Dispatcher, maxBytes: number) {
    this.#origin = origin;
    this.#dispatcher = dispatcher;
    this.#maxBytes = maxBytes;
  }

  async exchange(request: HttpRequest, redirects = 0): Promise<Answer> {
    const answer = await this.#withinDeadline(request);
    const { status, headers } = answer;
    if (!REDIRECTS.has(status)) return answer;
    const [location, here] = [String(headers.location ?? ""), this.#origin + request.path];
    const target = URL.canParse(location, here) ? new URL(location, here) : undefined;
    if (target?.origin !== this.#origin) {
      const place = target ? `${target.protocol}//${target.host}${target.pathname}` : "an invalid address";
      throw new Setback("redirected", `redirected to ${place}, and credentials are not sent to another origin`, {
        status,
        hint: "If that is the engine, use its address as the URL.",
      });
    }
    if (request.writes || request.method !== "GET") return answer;
    if (redirects === MAX_REDIRECTS) throw new Setback("redirected", "too many redirects", { status });
    return this.exchange({ ...request, path: target.pathname + target.search }, redirects + 1);
  }

  close(): Promise<void> {
    return this.#dispatcher.destroy();
  }

  /** A race, because undici heeds an abort only once it has a connection. */
  async #withinDeadline(request: HttpRequest): Promise<Answer> {
    const abort = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        reject(new Setback("lost", `no complete answer within ${request.timeoutMs / 1000} s`));
        abort.abort();
      }, request.timeoutMs);
    });
    try {
      return await Promise.race([this.#transfer(request, abort.signal), deadline]);
    } catch (error) {
      throw error instanceof Setback ? error : socketSetback(error, this.#origin);
    } finally {
      clearTimeout(timer);
    }
  }

  async #transfer({ method, path, headers, body, writes }: HttpRequest, signal: AbortSignal): Promise<Answer> {
    const response = await this.#dispatcher.request({
      origin: this.#origin,
      method,
      path,
      headers: { ...headers, "accept-encoding": "gzip", "user-agent": "hostform" },
      body,
      signal,
      idempotent: !writes,
    });
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of response.body as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > this.#maxBytes) throw this.#tooLarge();
      chunks.push(chunk);
    }
    const bytes = Buffer.concat(chunks, size);
    const zipped = size > 0 && /gzip/i.test(String(response.headers["content-encoding"]));
    const text = utf8.decode(zipped ? this.#inflate(bytes) : bytes);
    return { status: response.statusCode, headers: response.headers, body: text };
  }

  #inflate(bytes: Buffer): Buffer {
    try {
      return gunzipSync(bytes, { maxOutputLength: this.#maxBytes });
    } catch (error) {
      throw error instanceof RangeError ? this.#tooLarge() : new Setback("lost", "the compressed answer is cut off");
    }
  }

  #tooLarge(): Setback {
    return new Setback("unusable", `the answer is larger than the limit of ${this.#maxBytes} bytes`);
  }
}
