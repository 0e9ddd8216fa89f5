import { unavailable } from "../engine-error.js";
import { isOverloaded, setbackOf } from "../http/answers.js";
import type { Channel, Outgoing } from "../http/channel.js";
import type { Credentials } from "../http/session.js";
import { Setback } from "../http/setback.js";
import type { Answer } from "../http/transport.js";

type JsonObject = Readonly<Record<string, unknown>>;

/** The engine reports a Keycloak or a directory that it cannot reach as a refused login, with the words of Java's error. */
const PROVIDER_AWAY = new RegExp(
  [
    "connect to .* failed",
    "connection (refused|reset)",
    "timed out",
    "no route to host",
    "failed to respond",
    "name or service not known",
    "failure in name resolution",
    // An error page or an empty answer, where JSON was expected.
    "unexpected character|unrecognized token|no content to map",
    "unable to get token from external",
  ].join("|"),
  "i",
);

const formPost = (path: string, fields: Readonly<Record<string, string>>): Outgoing => ({
  method: "POST",
  path,
  // The engine compares the whole Accept header with this one type.
  headers: { accept: "application/json", "content-type": "application/x-www-form-urlencoded" },
  body: new URLSearchParams({ scope: "ovirt-app-api", ...fields }).toString(),
});

/** Undefined for an answer that is not JSON at all. Cut-off JSON must not pass for that, or v3 would be chosen. */
function jsonOf({ body, headers, status }: Answer): JsonObject | undefined {
  if (!body.trimStart().startsWith("{") && !/json/.test(String(headers["content-type"]))) return undefined;
  try {
    return { ...JSON.parse(body) };
  } catch {
    throw new Setback("lost", "the answer is cut off", { status });
  }
}

export function bearer(token: string): Credentials {
  if (!/^[!-~]+$/.test(token))
    throw unavailable("invalid-token", "The token holds white space or characters outside ASCII.");
  return { headers: { authorization: `Bearer ${token}` } };
}

/** Undefined when the engine has no single sign-on, and so no API v4. */
export function logInWithSso(
  channel: Channel,
  enginePath: string,
  username: string,
  password: string,
): Promise<Credentials | undefined> {
  const request = formPost(`${enginePath}/sso/oauth/token`, { grant_type: "password", username, password });
  const renew = async (): Promise<Credentials> => {
    const credentials = await logInWithSso(channel, enginePath, username, password);
    if (!credentials)
      throw unavailable("no-engine-api", "The session has ended, and the engine's login service is gone.");
    return credentials;
  };
  return channel.retrying(`Login at ${request.path}`, async () => {
    const answer = await channel.exchange(request);
    const { status } = answer;
    // A passing conflict must not pass for an engine without SSO, or v3 would be chosen.
    if (isOverloaded(answer) || status === 409) throw setbackOf(answer, channel.secrets);
    const json = status === 404 || status === 405 ? undefined : jsonOf(answer);
    if (!json) return undefined;
    const token = json.access_token;
    // 4.0 and 4.1 refuse with status 200.
    if (json.error !== undefined || typeof token !== "string") {
      const reason = String(json.error_description ?? json.error ?? "the answer holds no token");
      if (PROVIDER_AWAY.test(reason)) {
        const hint = "The engine cannot reach Keycloak or its directory. The password was not judged.";
        throw new Setback("unreachable", reason, { status, hint });
      }
      throw new Setback("unauthenticated", reason, {
        status,
        hint: "Check the password, and the user name's profile: admin@internal, or admin@ovirt@internalsso with Keycloak.",
      });
    }
    channel.secrets.remember(token);
    return { ...bearer(token), logout: formPost(`${enginePath}/services/sso-logout`, { token }), renew };
  });
}
