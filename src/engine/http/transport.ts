import { gunzipSync } from "node:zlib";
import type { Dispatcher } from "undici";
import type { Call } from "../../model/operation.js";
import { checkFitsHeap } from "./heap.js";
import { Setback } from "./setback.js";
import { socketSetback } from "./socket-errors.js";

export type Headers = Readonly<Record<string, string>>;

/** A request's path starts at the server's root. */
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

type RawAnswer = Omit<Answer, "body"> & { readonly bytes: Buffer };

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
    const answer = await this.#answerTo(request);
    const { status, headers } = answer;
    if (!REDIRECTS.has(status)) return answer;
    const location = String(headers.location ?? "");
    const here = this.#origin + request.path;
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

  async #answerTo(request: HttpRequest): Promise<Answer> {
    const { status, headers, bytes } = await this.#transfer(request).catch((error: unknown) => {
      throw error instanceof Setback ? error : socketSetback(error, this.#origin);
    });
    const zipped = bytes.length > 0 && /gzip/i.test(String(headers["content-encoding"]));
    const content = zipped ? this.#inflate(bytes) : bytes;
    checkFitsHeap(content);
    return { status, headers, body: utf8.decode(content) };
  }

  /** The deadline also covers the wait for a connection, which the signal of undici's `request` does not. */
  #transfer({ method, path, headers, body, writes, timeoutMs }: HttpRequest): Promise<RawAnswer> {
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      let size = 0;
      let head: Omit<Answer, "body"> = { status: 0, headers: {} };
      let transfer: Dispatcher.DispatchController | undefined;
      let overdue: Setback | undefined;
      const deadline = setTimeout(() => {
        overdue = new Setback("lost", `no complete answer within ${timeoutMs / 1000} s`);
        reject(overdue);
        transfer?.abort(overdue);
      }, timeoutMs);
      const allHeaders = { ...headers, "accept-encoding": "gzip", "user-agent": "hostform" };
      this.#dispatcher.dispatch(
        { origin: this.#origin, method, path, headers: allHeaders, body, idempotent: !writes },
        {
          // A request can be aborted only once it has a connection, and one that was given up must not go out then.
          onRequestStart(controller) {
            transfer = controller;
            if (overdue) controller.abort(overdue);
          },
          onResponseStart(_, status, received) {
            head = { status, headers: received };
          },
          onResponseData: (controller, chunk) => {
            size += chunk.length;
            if (size > this.#maxBytes) controller.abort(this.#tooLarge());
            else chunks.push(chunk);
          },
          onResponseEnd() {
            clearTimeout(deadline);
            resolve({ ...head, bytes: Buffer.concat(chunks) });
          },
          onResponseError(_, error) {
            clearTimeout(deadline);
            reject(error);
          },
        },
      );
    });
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
