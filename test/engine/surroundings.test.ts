/** What stands between hostform and an engine: certificates, proxy settings, a web server and Keycloak. */
import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { proxyFor } from "../../src/engine/http/proxy.js";
import { Secrets } from "../../src/engine/http/secrets.js";
import { resolveGrant } from "../../src/model/directory.js";
import { loginTo, runCli } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { json } from "../support/loopback.js";
import {
  codeOf,
  computed,
  failureOf,
  fault,
  inTurn,
  LOGIN,
  logIn,
  mockEngine,
  responder,
  start,
} from "./mock-engine.js";
import { sampleHost } from "./sample-host.js";

describe("a CA file", () => {
  const folder = mkdtempSync(join(tmpdir(), "hostform-ca-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const openssl = (command: string) => execFileSync("openssl", command.split(" "), { cwd: folder, stdio: "ignore" });
  const pem = (name: string) => readFileSync(join(folder, name), "utf8");
  openssl("genrsa -out key 2048");
  writeFileSync(join(folder, "ca.ext"), "basicConstraints=CA:true");
  writeFileSync(join(folder, "engine.ext"), "subjectAltName=IP:127.0.0.1");

  function issue(name: string, issuer: string | undefined, { kind = "engine", digest = "sha256", days = 2 } = {}) {
    openssl(`req -new -key key -subj /CN=${name} -out request`);
    const signer = issuer ? `-CA ${issuer} -CAkey key -CAcreateserial` : "-signkey key";
    openssl(`x509 -req -in request ${signer} -${digest} -days ${days} -extfile ${kind}.ext -out ${name}`);
  }
  issue("root", undefined, { kind: "ca" });
  issue("issuing", "root", { kind: "ca" });
  issue("engine", "issuing");
  issue("old-root", undefined, { kind: "ca", digest: "sha1" });
  issue("old-engine", "old-root", { digest: "sha1" });
  issue("expired", "issuing", { days: 0 });

  async function connectWith(certificate: string, authority: string | Buffer) {
    const tls = { key: pem("key"), cert: pem(certificate), ciphers: "DEFAULT:@SECLEVEL=0" };
    const server = await start(responder("4.5", {}), tls);
    writeFileSync(join(folder, "given"), authority);
    return logIn(server.origin, { caFile: join(folder, "given") });
  }

  test.each([
    ["the issuing CA alone", () => pem("issuing")],
    ["the chain", () => `Root\n${pem("root")}\nIssuing\n${pem("issuing")}`],
    ["the engine's own certificate", () => pem("engine")],
    ["DER", () => new X509Certificate(pem("issuing")).raw],
    ["UTF-16 with CRLF", () => Buffer.from(`\uFEFF${pem("issuing").replaceAll("\n", "\r\n")}`, "utf16le")],
    ["indented text", () => pem("issuing").replace(/^/gm, "    ")],
    ["escaped line breaks", () => pem("issuing").replaceAll("\n", "\\n")],
  ])("may hold %s", async (_, content) => {
    expect((await connectWith("engine", content())).info.apiVersion).toBe(4);
  });

  test("may hold an old engine's CA, which signs with SHA-1", async () => {
    expect((await connectWith("old-engine", pem("old-root"))).info.apiVersion).toBe(4);
  });

  test.each([
    ["another CA", "engine", () => pem("old-root"), "connection-barred", "the CA that signed it"],
    ["a root without the CA in between", "engine", () => pem("root"), "connection-barred", "those in between"],
    ["an expired certificate", "expired", () => pem("issuing"), "connection-barred", "Renew"],
    ["SHA-1 among other CAs", "old-engine", () => pem("old-root") + pem("root"), "connection-barred", "SHA-1"],
    ["a file that is cut off", "engine", () => pem("issuing").slice(0, 500), "invalid-ca-file", "again"],
  ])("says what to do about %s", async (_, certificate, content, code, hint) => {
    const { diagnostics } = await failureOf(connectWith(certificate, content()));
    expect(diagnostics).toMatchObject([{ code, hint: expect.stringContaining(hint) }]);
  });
});

describe("NO_PROXY", () => {
  const chosen = (url: string, noProxy: string, proxy: string) =>
    proxyFor(new URL(url), { HTTPS_PROXY: proxy, NO_PROXY: noProxy }, new Secrets());

  test.each([
    ["https://engine.example.com", "a.test, Engine.Example.com"],
    ["https://engine.example.com", ".example.com"],
    ["https://engine.example.com.", "*.example.com:443"],
    ["https://engine.example.com", "a.test,*"],
    ["https://192.0.2.5", "192.0.2.5"],
    ["https://192.0.2.5", "10.0.0.0/8,192.0.2.0/24"],
    ["https://[2001:db8::5]", "2001:db8::5"],
    ["https://[2001:db8::5]:8443", "[2001:db8::5]:8443"],
    ["https://[2001:db8::5]", "2001:db8::/32"],
    ["https://localhost", ""],
  ])("leaves %s out by %j, whatever the proxy is", (url, noProxy) => {
    expect(chosen(url, noProxy, "socks5://proxy.example.com:1080")).toBeUndefined();
  });

  test.each([
    ["https://engine.example.com", "ample.com,engine.example.com:8443,192.0.2.0/24"],
    ["https://192.0.2.5", "0.2.5,192.0.3.0/24,192.0.2.0/99,::/0,/"],
  ])("does not leave %s out by %j", (url, noProxy) => {
    expect(chosen(url, noProxy, "proxy.example.com:3128")).toBe("http://proxy.example.com:3128/");
    expect(() => chosen(url, noProxy, "socks5://proxy.example.com")).toThrow("to NO_PROXY");
  });
});

test.each([502, 503, 504])("a read outlasts a web server that answers %i seven times", async (status) => {
  const { engine } = await mockEngine("4.5", { "/tags": inTurn(...Array(7).fill({ status }), "<tags/>") });
  expect(await engine.readTags()).toEqual([]);
});

test("an image transfer holds maintenance back only for now", async () => {
  const write = fault(409, "Cannot switch Host gs1 to Maintenance mode. Image transfer is in progress for 1 disk");
  const { send } = await sampleHost("4.5", { write });
  expect((await failureOf(send({ kind: "deactivate" }))).failure).toBe("busy");
});

test.each([
  ["many elements", "<a/>"],
  ["one text", "x"],
])("an answer of %s that would fill the heap is an error that names its size", async (_, unit) => {
  const hosts = `<hosts>${unit.repeat(8_000_000 / unit.length)}</hosts>`;
  const { origin } = await start(responder("4.5", { "/hosts": hosts }));
  const env = { ...loginTo(origin), NODE_OPTIONS: "--max-old-space-size=128" };
  const { stdout } = await runCli(["status", "--format", "json"], { cwd: folderWith(), env });
  expect(JSON.parse(stdout).errors).toMatchObject([
    { code: "unusable-answer", message: expect.stringContaining(`${hosts.length} bytes`) },
  ]);
});

describe("Keycloak", () => {
  const refusal = (words: string) =>
    json({ error_code: "access_denied", error: `Cannot authenticate user ${words}.` }, 400);

  test.each([
    "Connect to sso.example.com:443 failed: Connection refused",
    "Unexpected character ('<' (code 60)): expected a valid value",
    "Read timed out",
  ])("is waited for when the engine says %j", async (words) => {
    const outage = Array(9).fill(refusal(words));
    const { engine } = await mockEngine("4.5", {
      [`POST ${LOGIN}`]: inTurn(json({ access_token: "old" }), ...outage, json({ access_token: "new" })),
      "/tags": computed(({ headers }) => (headers.authorization === "Bearer new" ? "<tags/>" : { status: 401 })),
    });
    expect(await codeOf(engine.readTags())).toBe("engine-unreachable");
    expect(await engine.readTags()).toEqual([]);
  });

  test("is asked once about a wrong password", async () => {
    const server = await start(responder("4.5", { [`POST ${LOGIN}`]: refusal("Invalid user credentials") }));
    expect(await codeOf(logIn(server.origin))).toBe("login-refused");
    expect(server.requests).toHaveLength(1);
  });

  test("knows a user by the name that they log in with, and by the engine's", async () => {
    const { engine } = await mockEngine("4.5", {
      "/roles": '<roles><role id="r"><name>HostAdmin</name></role></roles>',
      "/groups": "<groups/>",
      "/users": '<users><user id="u"><user_name>admin@ovirt@internalkeycloak-authz</user_name></user></users>',
    });
    const directory = await engine.readDirectory();
    for (const domain of ["@internalsso", "@internalkeycloak", "@internalkeycloak-authz", ""]) {
      expect(resolveGrant({ role: "HostAdmin", user: `admin@ovirt${domain}` }, directory)?.userId).toBe("u");
    }
  });
});

test("a login that gets a token and no session does not blame the password", async () => {
  const server = await start(responder("4.5", { "": { status: 401 } }));
  expect((await failureOf(logIn(server.origin))).diagnostics[0]?.hint).toContain("ENGINE_MAX_USER_SESSIONS");
});

describe("an echoed password is masked", () => {
  const password = `p"ä'ss \\/<&=😀word`;
  const units = (text: string, pattern: RegExp) =>
    text.replace(pattern, (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`);
  const inJson = (text: string) => JSON.stringify(text).slice(1, -1);

  test.each([
    ["in JSON", inJson(password)],
    ["in JSON inside JSON", inJson(inJson(password))],
    ["in JSON that is all ASCII", units(inJson(password), /[^ -~]/g)],
    ["in JSON that is safe for HTML", units(inJson(password), /[<&=']/g).replace("/", "\\/")],
    ["in JSON inside XML", inJson(password).replace("&", "&amp;").replace("<", "&lt;").replace('"', "&quot;")],
    ["in JSON inside a URL", encodeURIComponent(inJson(password))],
    ["by numeric entities", password.replace(/[^a-z]/gu, (character) => `&#${character.codePointAt(0)};`)],
    ["in a Python literal", password.replace(/['\\]/g, "\\$&").replace("ä", "\\xe4").replace("😀", "\\U0001f600")],
    ["for a shell", password.replace("'", `'\\''`)],
    ["in a URL inside a URL", encodeURIComponent(encodeURIComponent(password))],
    ["in a form", new URLSearchParams({ "": password }).toString().slice(1)],
  ])("%s", (_, echo) => {
    const secrets = new Secrets();
    secrets.remember(password);
    expect(secrets.mask(`got [${echo}]`)).toBe("got [***]");
  });
});
