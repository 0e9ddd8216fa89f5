/** Puts a host's name and number into its addresses and fence options. */
import { canonicalIpv6, isIpv4, prefixOf } from "../../model/address.js";
import type { KeyPath } from "../../model/desired.js";
import { addressToNumber, bitsOf, numberToAddress } from "../../model/subnet.js";
import { COMPUTED_SIZE } from "../limits.js";
import type { Report } from "../problems.js";
import { edited, withoutKeys } from "../text/edit-tree.js";
import { namesSecret, quote } from "../text/redact.js";
import { entriesOf, type Node, textAt } from "../text/tree.js";
import {
  type Filled,
  fillFields,
  fillFieldsOrSum,
  hasFields,
  type Identity,
  identityOf,
  lacksNumber,
  type Refuse,
} from "./patterns.js";

const PLUS_N = /^\s*([^\s+]+) ?\+ ?n(?:\/(.*))?$/s;
const MAX_ADDRESS = 255;

const PLAIN_ADDRESSES = [["address"], ["consoleAddress"], ["powerManagement", "agents", "*", "address"]];

const IPS = ["ipv4", "ipv6"].map((family) => ["networks", "*", family]);
const IP_PARTS = IPS.flatMap((ip) => [ip, [...ip, "address"], [...ip, "gateway"]]);

const FENCE_OPTIONS = ["powerManagement", "agents", "*", "options", "*"];

/** `mask` is undefined for an address that has no subnet in the file. */
function addNumber(text: string, mask: string | undefined, who: Identity | undefined, refuse: Refuse): Filled {
  const [, written = "", inlineMask] = PLUS_N.exec(text) ?? [];
  const base = isIpv4(written) ? written : canonicalIpv6(written);
  if (!base) return refuse(`${quote(written)} is not an IP address to add n to.`, "Write it like 192.0.2.10+n.");
  if (!who) return undefined;
  if (who.n === undefined) return lacksNumber(text, who, refuse);
  const bits = bitsOf(base);
  const prefix = prefixOf((inlineMask ?? mask ?? "").trim(), bits === 32 ? 4 : 6) ?? 0;
  const start = addressToNumber(base);
  const size = 1n << BigInt(bits - prefix);
  const broadcast = bits === 32 && size > 2n ? 1n : 0n;
  const room = size - 1n - broadcast - (start % size);
  if (who.n > room) {
    const hint = "Start from a lower address, or give the host an address or a number of its own.";
    return refuse(`${quote(text)} leaves its subnet once n passes ${room < 0n ? 0 : room}.`, hint);
  }
  return numberToAddress(start + who.n, bits) + (inlineMask === undefined ? "" : `/${inlineMask}`);
}

function fillAddress(text: string, who: Identity, refuse: Refuse): Filled {
  const filled = fillFields(text, who, refuse);
  if (filled === undefined) return undefined;
  if (filled.length > MAX_ADDRESS) {
    return refuse(`The address comes to more than ${MAX_ADDRESS} characters.`, "Shorten it.");
  }
  if (!/^[\d.]+$/.test(filled) || isIpv4(filled)) return filled;
  return refuse(`${quote(text)} comes to ${filled}, which is not an IPv4 address.`, "Write it like 192.0.2.10+n.");
}

/** `name` is undefined for a profile by itself, of which only the syntax can be checked. */
export function fillAddresses(host: Node, name: string | undefined, report: Report): Node {
  const who = name === undefined ? undefined : identityOf("host", name, /\d+/.exec(textAt(host, "number") ?? "")?.[0]);
  const refuseAt =
    (path: KeyPath): Refuse =>
    (message, hint) =>
      void report("invalid-address-pattern", path, message, hint);
  const withText = (node: Node, text: Filled): Node =>
    text === undefined || node.kind !== "scalar"
      ? { ...node, size: COMPUTED_SIZE, rejected: true }
      : { ...node, size: COMPUTED_SIZE, text, computed: true };

  const fillPlain = (node: Node, path: KeyPath): Node => {
    const text = textAt(node) ?? "";
    const isSum = PLUS_N.test(text) && !text.includes("/");
    if (!isSum && !hasFields(text)) return node;
    const refuse = refuseAt(path);
    const filled = isSum ? addNumber(text, undefined, who, refuse) : who && fillAddress(text, who, refuse);
    return who ? withText(node, filled) : node;
  };

  const fillIpPart = (node: Node, path: KeyPath): Node => {
    const text = textAt(node) ?? "";
    return hasFields(text) ? withText(node, who && fillFields(text, who, refuseAt(path))) : node;
  };

  const fillIp = (ip: Node, path: KeyPath): Node => {
    if (who && ip.kind === "mapping" && !ip.entries.has("address")) {
      const hint = `Write it on the host, as in networks: { ${path[1]}: { ${path[2]}: ADDRESS } }, or write ADDRESS+n here.`;
      // A misspelt key has been reported already.
      if (![...ip.entries.values()].some(({ value }) => value.rejected))
        report("missing-key", path, `"${path[2]}" needs "address".`, hint);
      return { ...ip, rejected: true };
    }
    const text = textAt(entriesOf(ip).get("address")?.value ?? ip) ?? "";
    // Another profile may have the mask.
    const awaitsMask = !who && !entriesOf(ip).has("netmask") && (isIpv4(text) || canonicalIpv6(text) !== undefined);
    if (!awaitsMask && !PLUS_N.test(text)) return ip;
    const refuse = refuseAt([...path, "address"]);
    const filled = awaitsMask ? undefined : addNumber(text, textAt(ip, "netmask"), who, refuse);
    if (ip.kind !== "mapping") return withText(ip, filled);
    return filled ? edited(ip, ["address"], (node) => withText(node, filled)) : withoutKeys(ip, "address");
  };

  const fillFenceOption = (node: Node, path: KeyPath): Node => {
    const text = textAt(node);
    if (!who || !text || namesSecret(String(path.at(-1)))) return node;
    const filled = fillFieldsOrSum(text, who, refuseAt(path));
    return filled === text ? node : withText(node, filled);
  };

  const fenced = edited(host, FENCE_OPTIONS, fillFenceOption);
  const plain = PLAIN_ADDRESSES.reduce((node, pattern) => edited(node, pattern, fillPlain), fenced);
  const inParts = IP_PARTS.reduce((node, pattern) => edited(node, pattern, fillIpPart), plain);
  return IPS.reduce((node, pattern) => edited(node, pattern, fillIp), inParts);
}
