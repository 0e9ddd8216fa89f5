import pLimit, { type LimitFunction } from "p-limit";
import { RUN_DEFAULTS } from "../../model/defaults.js";
import type { Call } from "../../model/operation.js";
import { EngineError } from "../engine-error.js";
import type { Element } from "../xml/parse.js";
import { rootOf } from "./answers.js";
import type { Channel, Outgoing } from "./channel.js";
import { Setback } from "./setback.js";
import { Throttle } from "./throttle.js";
import type { Answer, Headers } from "./transport.js";

/** One successful login. */
export interface Credentials {
  readonly headers: Headers;
  readonly logout?: Outgoing;
  /** Logs in again. A token that was handed to us cannot. */
  readonly renew?: () => Promise<Credentials>;
}

export interface ApiAddress {
  readonly path: string;
  readonly version: 3 | 4;
}

interface Request extends Call {
  readonly headers?: Headers;
  readonly timeoutMs?: number;
}

export const apiHeaders = (version: 3 | 4): Headers => ({
  accept: "application/xml",
  // Refusals are recognised by their English text.
  "accept-language": "en-US",
  // Otherwise a user who is no administrator gets short lists with no error.
  filter: "false",
  version: String(version),
});

const isDenial = (error: unknown): boolean =>
  error instanceof EngineError && error.diagnostics[0]?.code === "login-refused";

/** Logged-in reads and writes, by paths relative to the API. */
export class Session {
  readonly channel: Channel;
  readonly api: ApiAddress;
  readonly concurrency: number;
  readonly #readSlot: LimitFunction;
  readonly #throttle: Throttle;
  #credentials: Credentials;
  #renewal: Promise<void> | undefined;
  #closed: Promise<void> | undefined;

  constructor(
    channel: Channel,
    api: ApiAddress,
    credentials: Credentials,
    concurrency: number = RUN_DEFAULTS.readsAtOnce,
  ) {
    this.channel = channel;
    this.api = api;
    this.concurrency = concurrency;
    this.#readSlot = pLimit(concurrency);
    this.#throttle = new Throttle(concurrency);
    this.#credentials = credentials;
  }

  read(path: string, rootName: string, headers?: Headers): Promise<Element> {
    return this.readAs(path, (answer) => rootOf(answer, this.channel.secrets, rootName), headers);
  }

  /** Undefined when the answer has one of the `absent` statuses. */
  find(path: string, rootName: string, absent: readonly number[] = [404]): Promise<Element | undefined> {
    return this.readAs(path, (answer) =>
      absent.includes(answer.status) ? undefined : rootOf(answer, this.channel.secrets, rootName),
    );
  }

  /** `interpret` is part of each attempt, so a transient `Setback` from it has the read repeated. */
  readAs<T>(path: string, interpret: (answer: Answer) => T, headers?: Headers): Promise<T> {
    const attempt = async (): Promise<T> => interpret(await this.#exchange({ method: "GET", path, headers }, false));
    // A read keeps its slot while it waits to try again, or the whole queue would be thrown at an engine in trouble.
    return this.#readSlot(async () => {
      await this.channel.pause(this.#throttle.quietMs);
      return this.channel.retrying(`GET ${path || this.api.path}`, () => this.#throttle.run(attempt));
    });
  }

  /** Takes no read slot, since a write can last minutes. Undefined when the answer rightly has no body. */
  write(call: Call, timeoutMs?: number): Promise<Element | undefined> {
    return this.channel.once(`${call.method} ${call.path}`, async () => {
      const answer = await this.#exchange({ ...call, timeoutMs }, true);
      const emptyDeletion = call.method === "DELETE" && answer.status === 200 && !answer.body.trim();
      return emptyDeletion || answer.status === 204 ? undefined : rootOf(answer, this.channel.secrets);
    });
  }

  close(): Promise<void> {
    this.#closed ??= this.channel.close(this.#credentials.logout);
    return this.#closed;
  }

  /** A 401 means that the request was not executed, so even a write may go again after a fresh login. */
  async #exchange(call: Request, writes: boolean): Promise<Answer> {
    const used = this.#credentials;
    const answer = await this.#send(call, writes);
    if (answer.status !== 401 || !used.renew) return answer;
    if (used === this.#credentials) await this.#renew(used.renew);
    const repeated = await this.#send(call, writes);
    if (repeated.status !== 401 || this.api.version === 3) return repeated;
    throw new Setback("unauthenticated", "the engine accepts the password, and gives the login no session", {
      status: 401,
      hint: "The user may have reached ENGINE_MAX_USER_SESSIONS, or may lack the right to log in. See the engine's events.",
    });
  }

  async #send({ method, path, body, headers: own, timeoutMs }: Request, writes: boolean): Promise<Answer> {
    // A request after the logout would log in again, and leave that session open.
    if (this.#closed) throw new Setback("unauthenticated", "the session is closed");
    const content: Headers = body === undefined ? {} : { "content-type": "application/xml" };
    const headers = { ...apiHeaders(this.api.version), ...content, ...own, ...this.#credentials.headers };
    return this.channel.exchange({ method, path: this.api.path + path, headers, body, writes }, timeoutMs);
  }

  /** Concurrent callers share one login. A denied one is never repeated, as that would lock the account. */
  async #renew(logIn: () => Promise<Credentials>): Promise<void> {
    if (this.#closed) return;
    this.#renewal ??= logIn().then(
      (fresh) => {
        this.#credentials = fresh;
        this.#renewal = undefined;
      },
      (error: unknown) => {
        if (!isDenial(error)) this.#renewal = undefined;
        throw error;
      },
    );
    await this.#renewal;
  }
}
