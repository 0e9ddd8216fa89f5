/** Renders the diagrams of a JSON list on stdin with Mermaid, and prints what a reader would see of each. */
import { readFileSync } from "node:fs";
import { JSDOM } from "jsdom";

// Mermaid wants a browser's globals, which must not leak into the tests' own process.
const { window } = new JSDOM("<body></body>", { pretendToBeVisual: true });
Object.assign(globalThis, { window, document: window.document, CSSStyleSheet: window.CSSStyleSheet });
// jsdom lays nothing out, so every text gets one size.
window.SVGElement.prototype.getBBox = () => ({ x: 0, y: 0, width: 80, height: 20 });
window.SVGElement.prototype.getComputedTextLength = () => 80;
// With those sizes a line can miss its box. Mermaid then encodes the box's label, which `btoa` refuses unless it is Latin-1.
globalThis.btoa = (text) => Buffer.from(text).toString("base64");
const { default: mermaid } = await import("mermaid");

const pictures = [];
for (const [index, text] of JSON.parse(readFileSync(0, "utf8")).entries()) {
  const picture = window.document.createElement("div");
  picture.innerHTML = (await mermaid.render(`diagram${index}`, text)).svg;
  for (const lineBreak of picture.querySelectorAll("br")) lineBreak.replaceWith(" / ");
  const textsOf = (selector) =>
    [...picture.querySelectorAll(selector)].map(({ textContent }) => textContent).filter(Boolean);
  pictures.push({
    titles: textsOf("g.cluster"),
    boxes: textsOf("g.node"),
    lineLabels: textsOf("g.edgeLabel"),
    lines: picture.querySelectorAll("path.flowchart-link").length,
    markup: [...picture.querySelectorAll("foreignObject :not(div, span, p)")].map(({ localName }) => localName),
  });
}
process.stdout.write(JSON.stringify(pictures));
