import { unavailable } from "../engine-error.js";
import type { Channel } from "../http/channel.js";
import { apiHeaders, type Credentials } from "../http/session.js";
import { Setback } from "../http/setback.js";
import { entryPointRoot } from "../read/entry-point.js";
import type { Element } from "../xml/parse.js";

export interface BasicLogin {
  readonly credentials: Credentials;
  readonly entryPoint: Element;
}

const PERSISTENT = { prefer: "persistent-auth" };

/** Reads the entry point with the password, and keeps the session's cookie. Undefined when the API is not at `path`. */
export function logInWithBasic(
  channel: Channel,
  path: string,
  username: string,
  password: string,
): Promise<BasicLogin | undefined> {
  channel.secrets.remember(`${username}:${password}`);
  const basic = { authorization: `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}` };
  const renew = async (): Promise<Credentials> => {
    const login = await logInWithBasic(channel, path, username, password);
    if (!login) throw unavailable(`The session has ended, and the API is no longer at ${path}.`);
    return login.credentials;
  };
  return channel.retrying(`Login at ${path}`, async () => {
    const answer = await channel.exchange({
      method: "GET",
      path,
      headers: { ...apiHeaders(3), ...PERSISTENT, ...basic },
    });
    if (answer.status === 404) return undefined;
    if (answer.status === 401) {
      throw new Setback("unauthenticated", `the engine does not accept the password of ${username}`, {
        status: 401,
        hint: "Check the password, and that the user name has its domain, as in admin@internal.",
      });
    }
    const sessionId = /\bJSESSIONID=([^;,\s]+)/.exec(String(answer.headers["set-cookie"]))?.[1];
    channel.secrets.remember(sessionId);
    const entryPoint = entryPointRoot(answer, 3, channel.secrets);
    if (!sessionId) return { entryPoint, credentials: { headers: basic } };
    const cookie = { cookie: `JSESSIONID=${sessionId}` };
    // The cookie without the preference ends the session.
    const logout = { method: "GET", path, headers: { ...apiHeaders(3), ...cookie } } as const;
    return { entryPoint, credentials: { headers: { ...cookie, ...PERSISTENT }, logout, renew } };
  });
}
