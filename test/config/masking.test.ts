import { describe, expect, test } from "vitest";
import { Secrets } from "../../src/engine/http/secrets.js";
import { problemsOf, withHost } from "./support.js";

const inHosts = (lines: string): string => `version: 1\nhosts:\n  ${lines}\n`;
const excerptsOf = (text: string): (string | undefined)[] => [
  ...new Set(problemsOf(text).map(({ excerpt }) => excerpt?.trim())),
];

describe("an excerpt", () => {
  test.each([
    "h: { bonds: { bond0: { interfaces: [a, b], mode: x } }, networks: { n: { boot_protocol: dhcp, address: 192.0.2.5 } } }",
    "h: { adress: h.example.com, coment: shelf 4 }",
    "h: { rootPassword: { env: ROOT_PASSWORD }, port: x }",
    "h: { rootPassword: { file: secrets/root.txt }, port: x }",
    "h: { ssh: { authentication: password, port: x } }",
    "h: { comment: broken fan, port: x }",
    "h: { wake: true, uplink: 192.0.2.1/24 }",
    "secret-lab1: { address: a.example.com, port: x }",
    "h: { networks: { community: { interface: eth1, ipv4: x } } }",
  ])("shows all of %s", (line) => expect(excerptsOf(inHosts(line))).toEqual([line]));

  test.each([
    ["version: 1\nengine: { url: https://e.example.com, username: admin@internal, apiVersion: 5 }", 1],
    [inHosts("token-server:\n    port: x"), 3],
    [withHost("rootPassword:\n  env: ROOT\n  env: ROOT"), 5],
    ["version: 1\n<<<<<<< HEAD\n", 1],
  ])("shows the line of %j", (text, line) => expect(excerptsOf(text)).toEqual([text.split("\n")[line]?.trim()]));

  test.each([
    ["h: { rootPassword: hunter2, address: a }", "h: { rootPassword: ***, address: a }"],
    ["h: { rootPassword: 'x, y: z', address: a }", "h: { rootPassword: ***, address: a }"],
    ["h: { key: hunter2, address: a }", "h: { key: ***, address: a }"],
    ["h: { login: { user: a, pin: 1234 } }", "h: { login: { user: a, pin: *** } }"],
  ])("masks only the secret of %s", (line, masked) => expect(excerptsOf(inHosts(line))).toEqual([masked]));

  test("keeps the caret on its column after a secret", () => {
    const { excerpt = "", position } = problemsOf(inHosts("h: { rootPassword: hunter2, port: x }"))[1] ?? {};
    expect(excerpt).not.toContain("hunter2");
    expect(excerpt[(position?.column ?? 0) - 1]).toBe("x");
  });

  test.each([
    inHosts("h: { key: one,hunter2, port: x }"),
    inHosts("h: { rootPassword: one, hunter2, port: x }"),
    inHosts("h: { rootPassword: one,hunter2: two, port: x }"),
    inHosts("h: { rootPassword: one}hunter2, port: x }"),
    inHosts("h: { rootPassword: 'one'hunter2, port: x }"),
    inHosts("h: { rootPassword: { env: A, value: hunter2 }, port: x ]"),
    inHosts("h: { passwords: { a: one, b: hunter2 }, port: x ]"),
    inHosts("h: { rootPassword: { env: A }hunter2 }"),
    inHosts("h: { rootPassword: {{hunter2 }"),
    inHosts("h: { comment: 'the password is hunter2', port: x }"),
    inHosts("h: { comment: 'password: one, two: hunter2', port: x }"),
    inHosts("h: { kernelParameters: rd.iscsi.password=hunter2, port: x }"),
    inHosts("h: { ssh: { user: root, key: [hunter2] } }"),
    withHost("rootPassword: one, two: hunter2"),
    withHost("rootPassword hunter2\nport: 1"),
    withHost("rootPassword:\n  env: A\n  value: hunter2\n  value: hunter2"),
    "version: 1\nengine: { url: 'https://admin:a hunter2@b@e.example.com', apiVersion: 5 }",
  ])("has no secret of %j", (text) => {
    expect(problemsOf(text)).not.toEqual([]);
    expect(JSON.stringify(problemsOf(text))).not.toContain("hunter2");
  });
});

describe("the engine's text", () => {
  test.each([
    ["a", "Cannot attach: bad password a.", "Cannot attach: bad password ***."],
    ["st", "Host storage: <password>st</password>", "Host storage: <password>***</password>"],
    ["1", "node-1 at 192.0.2.1 refused passwd=1", "node-1 at 192.0.2.1 refused passwd=***"],
    ["s", "The host's agent got 's'", "The host's agent got '***'"],
    ["ab", "unable: password%3Dab%26x, ipmitool -Pab, \\nab", "unable: password%3D***%26x, ipmitool -P***, \\n***"],
    ["root", "chroot failed for ops:root@bmc", "chroot failed for ops:***@bmc"],
    ["a+", "data+ a+", "data+ ***"],
    ["hunter2", "xhunter2x", "x***x"],
  ])("with the password %s", (password, text, masked) => {
    const secrets = new Secrets();
    secrets.remember(password);
    expect(secrets.mask(text)).toBe(masked);
  });
});
