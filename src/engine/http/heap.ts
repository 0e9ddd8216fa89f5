/** Node ends the process when its heap is full, so an answer is weighed before it is parsed. */
import { getHeapStatistics } from "node:v8";
import { Setback } from "./setback.js";

/** Bytes of heap, measured with fast-xml-parser 5 and rounded up. The parser builds a text one character at a time. */
const COST = { ofByte: 4, ofTagOrAttribute: 160, ofByteInLongestText: 40 } as const;
const OPENING_BRACKET = 0x3c;
const EQUALS_SIGN = 0x3d;
/** The other half is for what the run holds already. */
const ROOM = getHeapStatistics().heap_size_limit / 2;

function heapToParse(bytes: Buffer): number {
  let parts = 0;
  let lastTag = 0;
  let longestText = 0;
  for (let index = 0; index < bytes.length; index++) {
    if (bytes[index] === OPENING_BRACKET) lastTag = index;
    if (bytes[index] === OPENING_BRACKET || bytes[index] === EQUALS_SIGN) parts++;
    longestText = Math.max(longestText, index - lastTag);
  }
  return bytes.length * COST.ofByte + parts * COST.ofTagOrAttribute + longestText * COST.ofByteInLongestText;
}

export function checkFitsHeap(bytes: Buffer): void {
  const costliest = bytes.length * (COST.ofByte + COST.ofTagOrAttribute + COST.ofByteInLongestText);
  const needed = costliest <= ROOM ? 0 : heapToParse(bytes);
  if (needed <= ROOM) return;
  const mebibytes = Math.ceil((2 * needed) / 2 ** 20);
  throw new Setback("unusable", `the answer has ${bytes.length} bytes, and is too large for Node's heap`, {
    hint: `If the engine really has that much to list, set NODE_OPTIONS=--max-old-space-size=${mebibytes}.`,
  });
}
