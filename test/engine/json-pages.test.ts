/** A real engine 4.5 answers the large list of hosts in JSON, and the simulator in XML. */
import { XMLParser } from "fast-xml-parser";
import { expect, test } from "vitest";
import { NEWEST, startLab } from "../support/lab.js";
import { everyHost } from "./mock-engine.js";

const LARGE = { ...everyHost("networks"), countWith: () => 25 };
const JSON_TYPE = { "content-type": "application/json" };
const isPage = (page: number) => (request) => request.parameters.search?.endsWith(`page ${page}`) === true;

/** As the engine writes it: all values are text but the CPU's speed, and an empty collection is an empty object. */
const asJson = (xml: string): string =>
  JSON.stringify(
    new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "", parseTagValue: false }).parse(xml).hosts,
    (key, value) => {
      if (key === "cpu") return { ...value, speed: Number(value.speed) };
      return ["pm_proxies", "properties"].includes(key) && value === "" ? {} : value;
    },
  );

test("a page in JSON reads as it does in XML, and one that is cut off is asked for again", async () => {
  const lab = await startLab(NEWEST, {
    hostCount: 25,
    hostDefaults: { bonds: { bond0: { slaves: ["eth2", "eth3"] } }, networks: { storage: { interface: "bond0" } } },
    hosts: {
      node1: { tags: ["hostform-unsaved"], networks: { storage: { interface: "bond0", running: { mtu: 1500 } } } },
    },
  });
  const expected = await lab.withEngine((engine) => engine.readFleet(everyHost("networks")));
  expect(expected.hosts[0]).toMatchObject({ markers: [{}], networking: { outOfSync: [{ mismatches: [{}] }] } });
  expect(await lab.withEngine((engine) => engine.readFleet(LARGE))).toEqual(expected);

  const { url, username, password } = lab.simulator;
  const { parameters, headers } = lab.simulator.requests().findLast(isPage(1)) ?? {};
  expect(headers?.accept).toMatch(/^application\/json/);
  const authorization = `Basic ${btoa(`${username}:${password}`)}`;
  const page = await fetch(`${url}/hosts?${new URLSearchParams(parameters)}`, { headers: { authorization } });
  const body = asJson(await page.text());
  const answers = [body.slice(0, -1), body].map((text) =>
    lab.simulator.inject({ match: isPage(1), effect: { status: 200, body: text, headers: JSON_TYPE } }),
  );
  expect(await lab.withEngine((engine) => engine.readFleet(LARGE))).toEqual(expected);
  expect(answers.map(({ hits }) => hits)).toEqual([1, 1]);
});
