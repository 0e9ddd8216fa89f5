import { randomBytes } from "node:crypto";
import type { World } from "../core/world.js";
import { containerPage, type Request, type Response, withHeaders } from "./message.js";

/** A login that has not been ended: a `JSESSIONID` cookie or an SSO token. */
export interface Session {
  readonly kind: "cookie" | "token";
  readonly secret: string;
}

interface Login extends Session {
  readonly idleMs: number;
  expiresAt: number;
}

export const USERNAME = "admin@internal";
export const PASSWORD = "simulator";

const IDLE_MINUTES = 30;
const BASIC_CREDENTIALS = [`${USERNAME}:${PASSWORD}`, `internal\\admin:${PASSWORD}`];

const cookieOf = (headers: Request["headers"]): string =>
  /(?:^|;\s*)JSESSIONID=([^;]*)/.exec(headers.cookie ?? "")?.[1] ?? "";

export class Sessions {
  private readonly logins = new Map<string, Login>();

  private readonly inFlight = new Set<{ readonly cookie: string }>();

  constructor(private readonly world: World) {}

  get open(): Session[] {
    return [...this.logins.values()]
      .filter(({ expiresAt }) => expiresAt > Date.now())
      .map(({ kind, secret }) => ({ kind, secret }));
  }

  start(kind: Session["kind"], minutes = IDLE_MINUTES): string {
    const secret = randomBytes(kind === "token" ? 64 : 18).toString("base64url");
    const idleMs = minutes * 60_000;
    this.logins.set(secret, { kind, secret, idleMs, expiresAt: Date.now() + idleMs });
    return secret;
  }

  end(secret: string): void {
    this.logins.delete(secret);
  }

  expireAll(): void {
    for (const login of this.logins.values()) login.expiresAt = 0;
  }

  /** Notes a request as under way, until the returned function is called. */
  hold(headers: Request["headers"]): () => void {
    const request = { cookie: cookieOf(headers) };
    this.inFlight.add(request);
    return () => void this.inFlight.delete(request);
  }

  /** The headers that the reply gains, or undefined if the request is not logged in. */
  admit({ headers }: Request): Record<string, string> | undefined {
    const { version } = this.world.release;
    const [scheme = "", credentials = ""] = headers.authorization?.split(" ") ?? [];
    if (version >= 4 && scheme === "Bearer") return this.use("token", credentials) ? {} : undefined;
    const prefer = String(headers.prefer);
    const persistent =
      version < 3.5 ? prefer === "persistent-auth" : prefer.split(/\s*,\s*/).includes("persistent-auth");
    const cookie = cookieOf(headers);
    const known = this.logins.get(cookie)?.kind === "cookie";
    if (known && version < 3.5) this.meetRival(cookie);
    const alive = this.use("cookie", cookie);
    if (known && !persistent) this.end(cookie);
    if (alive && (persistent || version >= 4)) return {};
    if (known && persistent && version < 3.5) return undefined;
    if (scheme !== "Basic" || !BASIC_CREDENTIALS.includes(Buffer.from(credentials, "base64").toString()))
      return undefined;
    if (!persistent) {
      // Engine 3.4 keeps the current login in one place for all threads, and so logs the wrong one out.
      if (version < 3.5) for (const other of this.inFlight) this.expire(other.cookie);
      return {};
    }
    const minutes = Number(headers["session-ttl"]);
    const secret = this.start("cookie", minutes >= 1 && (version >= 4 || minutes < IDLE_MINUTES) ? minutes : undefined);
    return { "Set-Cookie": `JSESSIONID=${secret}; Path=/; HttpOnly`, JSESSIONID: secret };
  }

  challenge(): Response {
    const { release } = this.world;
    const realm = release.version < 3.5 ? "ENGINE" : "RESTAPI";
    return withHeaders(containerPage(release, 401), { "WWW-Authenticate": `Basic realm="${realm}"` });
  }

  private meetRival(cookie: string): void {
    const { behaviour } = this.world;
    if (!behaviour.lostLogins || !this.use("cookie", cookie)) return;
    behaviour.lostLogins -= 1;
    this.expire(cookie);
  }

  private expire(secret: string): void {
    const login = this.logins.get(secret);
    if (login) login.expiresAt = 0;
  }

  private use(kind: Session["kind"], secret: string): boolean {
    const login = this.logins.get(secret);
    if (login?.kind !== kind || login.expiresAt <= Date.now()) return false;
    login.expiresAt = Date.now() + login.idleMs;
    return true;
  }
}
