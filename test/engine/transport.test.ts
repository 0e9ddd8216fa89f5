import { mkdtempSync, rmSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Agent, buildConnector } from "undici";
import { afterAll, describe, expect, test } from "vitest";
import { Transport } from "../../src/engine/http/transport.js";
import { certificateFor } from "../support/certificate.js";
import type { Loopback, Response } from "../support/loopback.js";
import {
  API,
  codeOf,
  computed,
  everyHost,
  failureOf,
  fault,
  inTurn,
  logIn,
  mockEngine,
  PASSWORD,
  responder,
  start,
} from "./mock-engine.js";
import { SECRET, sampleHost } from "./sample-host.js";

const TAGS = '<tags><tag id="1"><name>rack4</name></tag></tags>';
const RACK4 = [{ id: "1", name: "rack4" }];
const PORTAL = "<!DOCTYPE html><html><body>Please sign in</body></html>";

const reset: Response = (response) => void response.destroy();
const silence: Response = () => {};
const cutShort: Response = (response) => {
  response.writeHead(200, { "content-length": "500" }).write("<tags>", () => response.destroy());
};
const zipped = (body: Buffer): Response => ({ status: 200, body, headers: { "content-encoding": "gzip" } });
const redirect = (location: string): Response => ({ status: 307, headers: { location } });

const folder = mkdtempSync(join(tmpdir(), "hostform-tls-"));
afterAll(() => rmSync(folder, { recursive: true }));

const loopbackCertificate = certificateFor("IP:127.0.0.1", folder);

describe("TLS", () => {
  const secureEngine = (tls = loopbackCertificate) => start(responder("4.5", {}), tls);

  test("an unknown certificate is refused before the password is sent", async () => {
    const server = await secureEngine();
    expect((await failureOf(logIn(server.origin))).message).toMatch(/not trusted.*--ca-file/);
    expect(server.requests).toEqual([]);
  });

  test("a CA file makes it trusted, with no warning", async () => {
    const warnings: string[] = [];
    const engine = await logIn((await secureEngine()).origin, {
      ...loopbackCertificate,
      onWarning: (text) => warnings.push(text),
    });
    expect([engine.info.apiVersion, warnings]).toEqual([4, []]);
  });

  test("a trusted certificate for another name is refused", async () => {
    const other = certificateFor("DNS:other.invalid", folder);
    const server = await secureEngine(other);
    expect(await codeOf(logIn(server.origin, other))).toBe("connection-barred");
    expect(server.requests).toEqual([]);
  });

  test("insecure connects, and warns", async () => {
    const warnings: string[] = [];
    await logIn((await secureEngine()).origin, { insecure: true, onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringMatching(/certificate .* is not verified/)]);
  });

  test("https to a plain port, a missing CA file and one without a certificate are explained", async () => {
    const url = (await start(() => undefined)).origin.replace("http", "https");
    expect(await codeOf(logIn(url))).toBe("connection-barred");
    expect(await codeOf(logIn(url, { caFile: join(folder, "none.pem") }))).toBe("file-error");
    expect(
      (await failureOf(logIn(url, { caFile: import.meta.filename.replace("transport.test", "mock-engine") }))).message,
    ).toMatch(/no PEM or DER/);
  });
});

describe("proxies", () => {
  /** Accepts every tunnel and plays the engine inside it. It opens no connection of its own. */
  async function answeringProxy(inside: Loopback, status = 200) {
    const proxy = await start(() => ({ status: 502 }));
    const tunnels: { target?: string; authorization?: string }[] = [];
    let connections = 0;
    proxy.server.on("connection", () => connections++);
    proxy.server.on("connect", (request, socket: Socket) => {
      tunnels.push({ target: request.url, authorization: request.headers["proxy-authorization"] });
      socket.on("error", () => {}).write(`HTTP/1.1 ${status} Tunnel\r\n\r\n`);
      if (status === 200) inside.server.emit("connection", socket);
      else socket.end();
    });
    return { origin: proxy.origin, tunnels, connections: () => connections };
  }

  test.each(["HTTPS_PROXY", "https_proxy"])("%s is used, with its credentials and our CA", async (name) => {
    const server = await start(responder("4.5", {}), loopbackCertificate);
    const proxy = await answeringProxy(server);
    const env = { [name]: proxy.origin.replace("//", "//jo:pw@") };
    await logIn(server.origin, { env, ...loopbackCertificate });
    expect(proxy.tunnels[0]).toEqual({ target: new URL(server.origin).host, authorization: `Basic ${btoa("jo:pw")}` });
    expect(await codeOf(logIn(server.origin, { env }))).toBe("connection-barred");
  });

  test("NO_PROXY goes around it", async () => {
    const server = await start(responder("4.5", {}));
    const proxy = await answeringProxy(server);
    await logIn(server.origin, { env: { HTTP_PROXY: proxy.origin, NO_PROXY: "127.0.0.1" } });
    expect(proxy.connections()).toBe(0);
  });

  test("its refusal is explained, as is a variable that holds no URL", async () => {
    const server = await start(responder("4.5", {}));
    const proxy = await answeringProxy(server, 407);
    expect((await failureOf(logIn(server.origin, { env: { HTTP_PROXY: proxy.origin } }))).message).toMatch(
      /proxy would not connect.*407/,
    );
    expect((await failureOf(logIn(server.origin, { env: { HTTP_PROXY: "ftp://jo:pw@127.0.0.1" } }))).message).toBe(
      "HTTP_PROXY is not an http or https URL. To reach the engine directly, add 127.0.0.1 to NO_PROXY.",
    );
  });

  test("plain http beyond loopback is refused with no connection attempted, unless insecure", async () => {
    // Any attempt would arrive at this proxy.
    const proxy = await answeringProxy(await start(responder("4.5", {})));
    const failure = await failureOf(logIn("http://engine.invalid", { env: { HTTP_PROXY: proxy.origin } }));
    expect(failure.message).toMatch(/plain text.*--insecure/);
    expect(proxy.connections()).toBe(0);

    const warnings: string[] = [];
    await logIn("http://engine.invalid", {
      env: { HTTP_PROXY: proxy.origin },
      insecure: true,
      onWarning: (text) => warnings.push(text),
    });
    expect(warnings).toEqual([expect.stringMatching(/engine.invalid is not encrypted/)]);
  });
});

describe("reads", () => {
  test("gzip is asked for and inflated", async () => {
    const { engine, asked } = await mockEngine("4.5", { "/tags": zipped(gzipSync(TAGS)) });
    expect(await engine.readTags()).toEqual(RACK4);
    expect(asked("/tags")[0].headers["accept-encoding"]).toBe("gzip");
  });

  const huge = `<tags>${" ".repeat(100_000)}</tags>`;
  test.each([
    ["as sent", huge],
    ["once inflated", zipped(gzipSync(huge))],
  ])("an answer too large %s is refused at once", async (_, answer) => {
    const { engine, asked } = await mockEngine("4.5", { "/tags": answer }, { maxResponseBytes: 10_000 });
    expect(await codeOf(engine.readTags())).toBe("unusable-answer");
    expect(asked("/tags")).toHaveLength(1);
  });

  test.each<[string, Response]>([
    ["a reset", reset],
    ["a body shorter than its length", cutShort],
    ["XML cut between two tags", TAGS.replace("</tags>", "")],
    ["an empty body", ""],
    ["cut-off gzip", zipped(gzipSync(TAGS).subarray(0, 30))],
    ["429", { status: 429 }],
    ["500", fault(500, "Internal Engine Error")],
    ["503", { status: 503, body: PORTAL }],
  ])("are tried again after %s", async (_, setback) => {
    const { engine, asked } = await mockEngine("4.5", { "/tags": inTurn(setback, setback, TAGS) });
    expect(await engine.readTags()).toEqual(RACK4);
    expect(asked("/tags")).toHaveLength(3);
  });

  test("are tried again after a time-out", async () => {
    const { engine } = await mockEngine("4.5", { "/tags": inTurn(silence, TAGS) }, { readTimeoutMs: 1000 });
    expect(await engine.readTags()).toEqual(RACK4);
  });

  test("give up in the end, and name the call and the correlation id", async () => {
    const { engine, asked } = await mockEngine("4.5", { "/tags": { status: 503, body: PORTAL } });
    expect(await failureOf(engine.readTags())).toMatchObject({
      failure: "unavailable",
      message: `GET /tags failed (HTTP 503, 8 attempts): the answer is an HTML page. Correlation id: ${engine.correlationId}.`,
    });
    expect(asked("/tags")).toHaveLength(8);
  });

  test("keep to the concurrency", async () => {
    const waiting: (() => void)[] = [];
    let most = 0;
    const inThrees: Response = (response) => {
      most = Math.max(
        most,
        waiting.push(() => response.end(TAGS)),
      );
      if (waiting.length === 3) setTimeout(() => waiting.splice(0).map((answer) => answer()), 20);
    };
    const { engine } = await mockEngine("4.5", { "/tags": inThrees }, { concurrency: 3 });
    await Promise.all(Array.from({ length: 9 }, () => engine.readTags()));
    expect(most).toBe(3);
  });

  describe.each(["3.4", "4.5"])("on %s, no fleet is made of", (release) => {
    test.each<[string, Response]>([
      ["a cut-off list", "<hosts>"],
      ["an HTML page", PORTAL],
      ["an HTML page that is valid XML", "<html><body>Maintenance</body></html>"],
      ["another document", "<vms/>"],
      ["plain text", "OK"],
      ["a 404", { status: 404 }],
      ["a list that declares entities", '<!DOCTYPE hosts [<!ENTITY a "b">]><hosts/>'],
    ])("%s", async (_, answer) => {
      const { engine } = await mockEngine(release, { "/hosts": answer });
      expect((await failureOf(engine.readFleet(everyHost()))).message).toMatch(/^GET \/hosts.* failed/);
    });

    test("a whole list with fewer hosts than the engine counts", async () => {
      const { engine } = await mockEngine(release, {}, { hosts: 2 });
      expect(await codeOf(engine.readFleet(everyHost()))).toBe("incomplete-answer");
    });
  });

  test("a host is gone on the API's 404, and not on a web server's", async () => {
    const notThere = { status: 404, body: PORTAL };
    const { engine } = await mockEngine("4.5", { "/hosts/a": notThere, "/hosts": notThere });
    expect(await engine.readHost("b")).toBeUndefined();
    expect((await failureOf(engine.readHost("a"))).failure).toBe("unavailable");
  });
});

describe("redirects", () => {
  test("a read follows one within the origin, but not for ever", async () => {
    const { engine } = await mockEngine("4.5", {
      "/tags": redirect(`${API}/moved`),
      "/moved": TAGS,
      "/hosts/a": redirect(`${API}/hosts/a`),
    });
    expect(await engine.readTags()).toEqual(RACK4);
    expect(await codeOf(engine.readHost("a"))).toBe("redirected");
  });

  test("no login, read or write follows one to another origin", async () => {
    const other = await start(() => TAGS);
    const away = redirect(`${other.origin}/tags`);
    const front = await start(() => away);
    const { engine, send } = await sampleHost("4.5", { "/hosts/a": away, write: away });
    const attempts = [
      logIn(front.origin),
      logIn(front.origin, { apiVersion: 3 }),
      engine.readHost("a"),
      send({ kind: "activate" }),
    ];
    for (const { message } of await Promise.all(attempts.map(failureOf))) expect(message).toMatch(/another origin/);
    expect(other.requests).toEqual([]);
  });
});

describe("writes", () => {
  test.each<[string, string, Response]>([
    ["a reset", "unknown-outcome", reset],
    ["a cut-off answer", "unknown-outcome", cutShort],
    ["a cut-off fault", "unknown-outcome", { status: 409, body: "<fault><reason>" }],
    ["a 503", "unknown-outcome", { status: 503, body: PORTAL }],
    ["an HTML page with status 200", "unknown-outcome", PORTAL],
    ["a fault with an empty detail", "unknown-outcome", fault(400, "")],
    ["a 429", "busy", { status: 429 }],
    [
      "the host lock",
      "busy",
      fault(409, "Cannot remove Host. Related operation is currently in progress. Please try again later."),
    ],
    [
      "the network lock",
      "busy",
      fault(409, "Cannot setup Networks. Another Setup Networks or Host Refresh process in progress."),
    ],
    ["a refusal on the merits", "refused", fault(409, "Cannot remove Host. Host is operational.")],
    ["a rollback", "refused", fault(400, "Could not connect to peer host")],
    [
      "a body that the engine cannot parse",
      "refused",
      { status: 400, body: "<usage_message><message>Bad syntax</message></usage_message>" },
    ],
    ["a redirect within the origin", "refused", redirect(`${API}/elsewhere`)],
    ["a 403", "forbidden", fault(403, "User is not authorized to perform this action.")],
    ["a 400 for want of permission", "forbidden", fault(400, "User is not authorized to perform this action.")],
    ["a 404", "not-found", { status: 404 }],
  ])("%s is reported as %s, and nothing is sent again", async (_, failure, answer) => {
    const { send, writes } = await sampleHost("4.5", { write: answer });
    expect((await failureOf(send({ kind: "remove-host" }))).failure).toBe(failure);
    expect(writes()).toHaveLength(1);
  });

  test("one that timed out while connecting is not sent once the connection is there", async () => {
    const { origin, server } = await start(() => ({ status: 204 }));
    const received: unknown[] = [];
    server.on("request", ({ url }) => received.push(url));
    let letConnect = (): void => {};
    const mayConnect = new Promise<void>((resolve) => {
      letConnect = resolve;
    });
    const agent = new Agent({
      connections: 1,
      connect: (...args) => mayConnect.then(() => buildConnector({})(...args)),
    });
    const transport = new Transport(origin, agent, 1000);
    const post = (path: string, timeoutMs: number) =>
      transport.exchange({ method: "POST", path, headers: {}, writes: true, timeoutMs });

    await expect(post("/late", 1)).rejects.toThrow("no complete answer");
    letConnect();
    await post("/next", 60_000);
    await transport.close();
    expect(received).toEqual(["/next"]);
  });

  test("a time-out leaves the outcome unknown", async () => {
    const { send } = await sampleHost("4.5", { write: silence }, { writeTimeoutMs: 50 });
    expect(await failureOf(send({ kind: "activate" }))).toMatchObject({
      failure: "unknown-outcome",
      message: expect.stringContaining("within 0.05 s"),
    });
  });

  test.each<[string, Response]>([
    ["204", { status: 204 }],
    ["200 with no body", ""],
    ["200 with an action", "<action><status><state>complete</state></status></action>"],
  ])("a DELETE may be answered by %s", async (_, answer) => {
    const { send } = await sampleHost("3.4", { write: answer });
    expect(await send({ kind: "remove-host" })).toEqual({});
    expect(await send({ kind: "delete-bond", device: "bond0.20", network: "storage" })).toEqual({});
  });

  test("only a request with a body has a content type", async () => {
    const { send, writes } = await sampleHost("3.4");
    await send({ kind: "remove-host" });
    await send({ kind: "activate" });
    expect(writes().map(({ headers }) => headers["content-type"])).toEqual([undefined, "application/xml"]);
  });

  test("a fence status that fails with HTTP 200 is a refusal", async () => {
    const failed = "<action><fault><detail>[No proxy]</detail></fault><status>failed</status></action>";
    const { send } = await sampleHost("4.5", { write: failed });
    expect(await failureOf(send({ kind: "fence", type: "status" }))).toMatchObject({
      failure: "refused",
      message: expect.stringContaining("No proxy"),
    });
  });

  test("echoed secrets are masked, and control characters never reach the message", async () => {
    const escaped = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    const echo = computed(({ body, headers }) =>
      fault(
        400,
        `${escaped([body, SECRET, PASSWORD, encodeURIComponent(PASSWORD), headers.authorization].join(" "))} &#27;[2J`,
      ),
    );
    const { send } = await sampleHost("4.5", { write: echo });
    const { message } = await failureOf(send({ kind: "install", installation: { rootPassword: { env: "ROOT" } } }));
    expect(message).toContain("<root_password>***</root_password> </action> *** *** *** Bearer *** [2J");
  });
});
