import { type Request, type Response, typed } from "./message.js";
import { PASSWORD, type Sessions, USERNAME } from "./sessions.js";

const API_SCOPE = "ovirt-app-api";

const json = (status: number, body: object): Response => typed(status, "application/json", JSON.stringify(body));

function formOf({ headers, body, query }: Request): URLSearchParams {
  const isForm = headers["content-type"]?.startsWith("application/x-www-form-urlencoded");
  return new URLSearchParams([...query, ...new URLSearchParams(isForm ? body : "")]);
}

function logIn(sessions: Sessions, request: Request): Response {
  const form = formOf(request);
  const forApi = form.get("scope")?.split(" ").includes(API_SCOPE);
  const failure = (code: string, text: string): Response =>
    json(400, forApi ? { error_code: code, error: text } : { error: code, error_description: text });
  if (request.headers.accept !== "application/json") return failure("invalid_request", "Missing parameter: 'Accept'");
  if ((form.get("grant_type") ?? "password") !== "password")
    return failure(
      "unsupported_grant_type",
      "The authorization grant type is not supported by the authorization server.",
    );
  const missing = ["grant_type", "scope", "username", "password"].find((name) => !form.has(name));
  if (missing) return failure("invalid_request", `Missing parameter: '${missing}'`);
  const username = form.get("username") ?? "";
  if (!username.endsWith("@internal"))
    return failure("access_denied", "Cannot authenticate user No valid profile found in credentials..");
  if (!forApi || username !== USERNAME || form.get("password") !== PASSWORD) {
    return failure(
      "access_denied",
      `Cannot authenticate user '${username}': Unable to log in. Verify your login information or contact the system administrator..`,
    );
  }
  return json(200, {
    access_token: sessions.start("token"),
    scope: API_SCOPE,
    exp: "9223372036854775807",
    token_type: "bearer",
  });
}

/** Undefined for a path that is not one of the SSO service. */
export function answerSso(sessions: Sessions, request: Request): Response | undefined {
  if (request.path === "/ovirt-engine/sso/oauth/token") return logIn(sessions, request);
  if (request.path === "/ovirt-engine/sso/oauth/revoke")
    return json(400, { error: "invalid_request", error_description: "Missing parameter: 'client_id'" });
  if (request.path !== "/ovirt-engine/services/sso-logout") return undefined;
  const token = formOf(request).get("token");
  if (token === null) return json(200, { error_code: "invalid_request", error: "Missing parameter: 'token'" });
  sessions.end(token);
  return json(200, {});
}
