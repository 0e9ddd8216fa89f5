import fc from "fast-check";
import { expect, test } from "vitest";
import { leaf, node, serialize } from "../../src/engine/xml/build.js";
import { parseXml } from "../../src/engine/xml/parse.js";
import { all, text } from "../../src/engine/xml/select.js";
import { hostXml, V4_ATTACHMENTS } from "./sample-host.js";

const UNREAD =
  '<actions>\n <link href="/a" rel="b"/>\n </actions><ksm><enabled>true</enabled></ksm><libvirt_version major="1"/>';
const LIST = `<?xml version="1.0"?>\n<hosts>\n ${hostXml("4.5", "a", UNREAD + V4_ATTACHMENTS)}\n ${hostXml("4.5", "b", UNREAD)}\n</hosts>`;

test("a list that is cut off at any character is no document", () => {
  expect(all(parseXml(LIST)?.root, "host").map((host) => text(host, "name"))).toEqual(["a", "b"]);
  const cuts = Array.from({ length: LIST.length }, (_, length) => LIST.slice(0, length));
  expect(cuts.filter((cut) => parseXml(cut))).toEqual([]);
});

test("an unread element takes nothing else with it", () => {
  const root = parseXml(
    '<host><actions/><libvirt_version a="1"/><name>a</name><actions></actions><libvirt_version></libvirt_version></host>',
  )?.root;
  expect(root).toEqual({ name: "a" });
});

test("a host's name is cut from its NICs, and from nothing else", () => {
  const host = '<host href="/h" id="h"/>';
  const nic = parseXml(`<host_nic>${host}<network id="n"/></host_nic>`)?.root;
  expect(nic).toEqual({ network: { id: "n" } });
  expect(text(parseXml(`<event>${host}<cluster id="c"/></event>`)?.root, "host/id")).toBe("h");
  expect(all(parseXml(`<hosts>${host}${host}</hosts>`)?.root, "host")).toHaveLength(2);
});

test("a host list reads the same host by host as it does whole, well-formed or not", () => {
  const host = '<host id="a"><name>a</name></host>';
  const odd = [
    '<host id="b">',
    "</host>",
    '<host id="c"/>',
    "<name/>",
    "</hosts>",
    "<!--",
    "-->",
    "<![CDATA[",
    "]]>",
    "x",
  ];
  const agree = (content: string): void => {
    // An attribute on the root has the list parsed whole.
    const [inPieces, whole] = ["<hosts>", '<hosts size="1">'].map((opening) => {
      const document = parseXml(`${opening}${host}${content}</hosts>`);
      return document && [all(document.root, "host"), all(document.root, "name")];
    });
    expect(inPieces).toEqual(whole);
  };
  const content = fc.string({ unit: fc.constantFrom(host, host, host, ...odd), maxLength: 6 });
  fc.assert(fc.property(content, agree), { seed: 1, numRuns: 3000 });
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
