import fc from "fast-check";
import { expect, test } from "vitest";
import { leaf, node, serialize } from "../../src/engine/xml/build.js";
import { parseDeferred, parseXml } from "../../src/engine/xml/parse.js";
import { all, first, text } from "../../src/engine/xml/select.js";
import { hostXml, V4_ATTACHMENTS } from "./sample-host.js";

const NESTED =
  '<actions>\n <link href="/a" rel="b"/>\n </actions><ksm><enabled>true</enabled></ksm><libvirt_version major="1"/>';
const LIST = `<?xml version="1.0"?>\n<hosts>\n ${hostXml("4.5", "a", NESTED + V4_ATTACHMENTS)}\n ${hostXml("4.5", "b", NESTED)}\n</hosts>`;

test.each(["<a></a></a><b/>", "<a/><a/>", "text<a/>", "<a/>text", "<a><b></a>", "<a><!-- ", "{}", ""])(
  "%s is no document",
  (text) => {
    expect(parseXml(text)).toBeUndefined();
  },
);

test("a list that is cut off at any character is no document", () => {
  expect(all(parseXml(LIST)?.root, "host").map((host) => text(host, "name"))).toEqual(["a", "b"]);
  const cuts = Array.from({ length: LIST.length }, (_, length) => LIST.slice(0, length));
  expect(cuts.filter((cut) => parseXml(cut))).toEqual([]);
});

test("no element is hidden from a reader", () => {
  const root = parseXml(`<host_nic href="/n">
    <link href="/n/statistics" rel="statistics"/>
    <host id="h"/><network id="n"/>
    <ad_aggregator_id>2</ad_aggregator_id>
    <bonding><ad_partner_mac><address>00:00:00:00:00:00</address></ad_partner_mac></bonding>
    <reported_configurations><reported_configuration><in_sync>true</in_sync></reported_configuration></reported_configurations>
  </host_nic>`)?.root;
  const expected = {
    href: "/n",
    "link/rel": "statistics",
    "host/id": "h",
    ad_aggregator_id: "2",
    "bonding/ad_partner_mac/address": "00:00:00:00:00:00",
  };
  expect(Object.fromEntries(Object.keys(expected).map((path) => [path, text(root, path)]))).toEqual(expected);
  expect(text(parseDeferred(first(root, "reported_configurations")), "reported_configuration/in_sync")).toBe("true");
});

test("values stay as they are written", () => {
  const root = parseXml(
    "<a><b>007</b><c> </c><d>&#233;&#x41;&amp;lt;</d><e><![CDATA[<ksm>x</ksm>]]></e><f/><toString>1</toString></a>",
  )?.root;
  expect(root).toMatchObject({ b: "007", c: " ", d: "éA&lt;", e: "<ksm>x</ksm>", f: "" });
});

test("any text survives being written and read, as content and as an attribute", () => {
  const pieces = fc.constantFrom(
    ..."<>&\"' \t\r\n/é😀;#a",
    "<ksm>",
    "</ksm>",
    '<link a="b"/>',
    ' href="x"',
    "]]>",
    "&amp;",
  );
  const survives = (value: string): void => {
    const root = parseXml(serialize(node("a", [leaf("b", value)], { c: value }), () => {}))?.root;
    expect([text(root, "b"), text(root, "c")]).toEqual([value, value]);
  };
  fc.assert(fc.property(fc.string({ unit: pieces }), survives), { seed: 1, numRuns: 500 });
});
