import { has } from "../../model/boundaries.js";
import { unavailable } from "../engine-error.js";
import type { Channel } from "../http/channel.js";
import { apiHeaders, type Credentials } from "../http/session.js";
import { Setback } from "../http/setback.js";
import type { Headers } from "../http/transport.js";
import { entryPointRoot, releaseAt } from "../read/entry-point.js";
import type { Element } from "../xml/parse.js";

export interface BasicLogin {
  readonly credentials: Credentials;
  readonly entryPoint: Element;
}

const PERSISTENT = { prefer: "persistent-auth" };

interface Account {
  readonly username: string;
  readonly basic: Headers;
  /** The engine has taken this password before. */
  readonly isProven?: true;
}

function denial({ username, isProven }: Account): Setback {
  if (isProven) {
    return new Setback("unauthenticated", `the engine ended the session of ${username}, and refuses a new one`, {
      status: 401,
      hint: "The password worked earlier in this run. Check the engine's log, and whether the account is locked.",
    });
  }
  return new Setback("unauthenticated", `the engine does not accept the password of ${username}`, {
    status: 401,
    hint: "Check the password, and that the user name has its domain, as in admin@internal.",
  });
}

function logIn(channel: Channel, path: string, account: Account): Promise<BasicLogin | undefined> {
  const { basic } = account;
  const logInAgain = async (): Promise<Credentials> => {
    const login = await logIn(channel, path, { ...account, isProven: true });
    if (!login) throw unavailable("no-engine-api", `The session has ended, and the API is no longer at ${path}.`);
    return login.credentials;
  };
  return channel.retrying(`Login at ${path}`, async () => {
    const answer = await channel.exchange({
      method: "GET",
      path,
      headers: { ...apiHeaders(3), ...PERSISTENT, ...basic },
    });
    if (answer.status === 404) return undefined;
    if (answer.status === 401) throw denial(account);
    const sessionId = /\bJSESSIONID=([^;,\s]+)/.exec(String(answer.headers["set-cookie"]))?.[1];
    channel.secrets.remember(sessionId);
    const entryPoint = entryPointRoot(answer, 3, channel.secrets);
    if (!sessionId) return { entryPoint, credentials: { headers: basic } };
    const cookie = { cookie: `JSESSIONID=${sessionId}` };
    // The cookie without the preference ends the session.
    const logout = { method: "GET", path, headers: { ...apiHeaders(3), ...cookie } } as const;
    // Whoever ended one session there would end the next, and only a password on every request is safe from that.
    const renew = has(releaseAt(entryPoint, 3), "keepsSessions") ? logInAgain : async () => ({ headers: basic });
    return { entryPoint, credentials: { headers: { ...cookie, ...PERSISTENT }, logout, renew } };
  });
}

/** Reads the entry point with the password, and keeps the session's cookie. Undefined when the API is not at `path`. */
export function logInWithBasic(
  channel: Channel,
  path: string,
  username: string,
  password: string,
): Promise<BasicLogin | undefined> {
  channel.secrets.remember(`${username}:${password}`);
  const basic = { authorization: `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}` };
  return logIn(channel, path, { username, basic });
}
