/** The tests' own way to the engine. It shares no code with hostform's client, so the two cannot share a mistake. */
import { readFileSync } from "node:fs";
import { XMLParser } from "fast-xml-parser";
import { Agent, request } from "undici";
import type { Login } from "./settings.js";

/** Attributes and children alike, since API v3 has as one what v4 has as the other. */
export type Xml = string | readonly Xml[] | { readonly [name: string]: Xml } | undefined;

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "",
  parseTagValue: false,
  ignoreDeclaration: true,
});

export function all(xml: Xml, path: string): Xml[] {
  const step = (nodes: Xml[], name: string): Xml[] =>
    nodes.flatMap((node) => (typeof node === "object" ? ((node as Record<string, Xml>)[name] ?? []) : []));
  return path.split("/").reduce(step, [xml]);
}

/** Empty for what is not there. */
export function text(xml: Xml, path: string): string {
  const [found] = all(xml, path);
  return typeof found === "string" ? found : "";
}

/** The engine answered, and said no. */
export class Refused extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

type Method = "GET" | "POST" | "PUT" | "DELETE";
type Headers = Record<string, string>;

const WAIT_MS = 600_000;

export class Api {
  readonly #agent: Agent;
  #session?: Headers;

  /** `url` is that of the API itself. */
  constructor(
    readonly url: string,
    readonly version: 3 | 4,
    private readonly login: Login,
  ) {
    const ca = login.caFile && readFileSync(login.caFile);
    this.#agent = new Agent({ connect: { ca }, headersTimeout: WAIT_MS });
  }

  async #exchange(method: Method, url: string, headers: Headers, body?: string) {
    const answer = await request(url, { method, headers, body, dispatcher: this.#agent });
    return { status: answer.statusCode, headers: answer.headers, body: await answer.body.text() };
  }

  #form(service: string, fields: Record<string, string>) {
    const headers = { accept: "application/json", "content-type": "application/x-www-form-urlencoded" };
    const body = String(new URLSearchParams({ scope: "ovirt-app-api", ...fields }));
    return this.#exchange("POST", this.url.replace(/api$/, service), headers, body);
  }

  get #headers(): Headers {
    return { accept: "application/xml", version: String(this.version) };
  }

  get #basic(): Headers {
    const { username = "", password = "" } = this.login;
    return { authorization: `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}` };
  }

  async #logIn(): Promise<Headers> {
    const { username = "", password = "", token } = this.login;
    if (this.version === 4) {
      if (token) return { authorization: `Bearer ${token}` };
      const { body } = await this.#form("sso/oauth/token", { grant_type: "password", username, password });
      return { authorization: `Bearer ${JSON.parse(body).access_token}` };
    }
    // On 3.4 a request without a session ends the logins of other clients.
    const prefer = "persistent-auth";
    const { headers } = await this.#exchange("GET", this.url, { ...this.#headers, ...this.#basic, prefer });
    const cookie = /JSESSIONID=[^;,\s]+/.exec(String(headers["set-cookie"]))?.[0];
    return cookie ? { cookie, prefer } : this.#basic;
  }

  /** Gives the root element of the answer. */
  async send(method: Method, path: string, body?: string): Promise<Xml> {
    const attempt = async () => {
      this.#session ??= await this.#logIn();
      const headers = { ...this.#headers, ...this.#session, ...(body && { "content-type": "application/xml" }) };
      return this.#exchange(method, this.url + path, headers, body);
    };
    let answer = await attempt();
    if (answer.status === 401) {
      // On 3.4, whoever ended this session would end the next.
      this.#session = this.version === 3 ? this.#basic : undefined;
      answer = await attempt();
    }
    if (answer.status < 300) return Object.values<Xml>(parser.parse(answer.body))[0];
    const detail = /<detail>([^<]*)/.exec(answer.body)?.[1] ?? "";
    throw new Refused(`${method} ${path} was answered ${answer.status} ${detail}`.trim(), answer.status);
  }

  async list(path: string, item: string): Promise<Xml[]> {
    return all(await this.send("GET", path), item);
  }

  /** API v3 stops at 100 unless it is told otherwise. */
  search(collection: string, item: string, query?: string): Promise<Xml[]> {
    const limit = this.version === 3 ? ";max=100000" : "";
    return this.list(`/${collection}${limit}${query ? `?search=${encodeURIComponent(query)}` : ""}`, item);
  }

  async close(): Promise<void> {
    const { cookie, authorization = "" } = this.#session ?? {};
    const token = this.login.token ? undefined : /^Bearer (.*)/.exec(authorization)?.[1];
    // A session that cannot be ended expires by itself.
    if (cookie) await this.#exchange("GET", this.url, { ...this.#headers, cookie }).catch(() => {});
    if (token) await this.#form("services/sso-logout", { token }).catch(() => {});
    await this.#agent.close();
  }
}
