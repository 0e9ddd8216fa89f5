import { expect, test } from "vitest";
import { problemsOf } from "./support.js";

const agent = (keys: object) => ({
  hosts: { h: { powerManagement: { agents: [{ type: "apc", address: "a", ...keys }] } } },
});
const networks = (entries: object) => ({ dataCenters: { d: { networks: entries } } });

test.each<[string, number, (text: string) => object]>([
  ["a fence agent's type", 20, (type) => agent({ type })],
  ["a fence agent's address", 255, (address) => agent({ address })],
  ["a fence agent's options", 4000, (text) => agent({ options: { a: "1", b: text.slice("a=1,b=".length) } })],
  ["a public key", 8192, (text) => ({ hosts: { h: { ssh: { publicKey: `k ${text.slice(2)}` } } } })],
  ["a network's description", 4000, (description) => networks({ n: { description } })],
  ["a network's name", 256, (name) => networks({ [name]: {} })],
  ["a vNIC profile's name", 256, (name) => networks({ n: { vnicProfiles: { [name]: {} } } })],
  ["a cluster's name", 40, (name) => ({ clusters: { [name]: {} } })],
  ["a data center's name", 40, (name) => ({ dataCenters: { [name]: {} } })],
])("%s may have %i characters", (_, limit, fileWith) => {
  const codesAt = (length: number) =>
    problemsOf(JSON.stringify({ version: 1, ...fileWith("x".repeat(length)) })).map(({ code }) => code);
  expect(codesAt(limit)).toEqual([]);
  expect(codesAt(limit + 1)).toEqual(["too-long"]);
});
