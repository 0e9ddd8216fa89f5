/** Puts a host's name and number into its addresses and fence options: `{name}`, `{n}` and `+n`. */
import { canonicalIpv6, isIpv4, prefixOf } from "../../model/address.js";
import type { KeyPath } from "../../model/desired.js";
import { addressToNumber, bitsOf, numberToAddress } from "../../model/subnet.js";
import { COMPUTED_SIZE } from "../limits.js";
import type { Report } from "../problems.js";
import { edited, withoutKeys } from "../text/edit-tree.js";
import { namesSecret, quote } from "../text/redact.js";
import { entriesOf, type Node, textAt } from "../text/tree.js";

const PLUS_N = /^\s*([^\s+]+) ?\+ ?n(?:\/(.*))?$/s;
/** `{{name}}` and `${name}` are left by other tools, and get a warning of their own. */
const FIELD = /(?<![{$%#])\{(name|n)\}/g;
const MAX_ADDRESS = 255;

const PLAIN_ADDRESSES = [["address"], ["consoleAddress"], ["powerManagement", "agents", "*", "address"]];

const FENCE_OPTIONS = ["powerManagement", "agents", "*", "options", "*"];

interface Identity {
  readonly name: string;
  readonly n: bigint | undefined;
}

/** Undefined when it has been reported, or when there is no host to fill it in for. */
type Filled = string | undefined;
type Refuse = (message: string, hint: string) => undefined;

/** A name that is fully qualified has its number before the first dot. */
function numberOf(name: string, host: Node): bigint | undefined {
  const written = /\d+/.exec(textAt(host, "number") ?? "")?.[0];
  const digits = written ?? /(?<!\d)\d+$/.exec(name)?.[0] ?? /^[^.]*?(\d+)\./.exec(name)?.[1];
  return digits === undefined ? undefined : BigInt(digits);
}

const lacksNumber = (text: string, refuse: Refuse): undefined =>
  refuse(`${quote(text)} needs a number, and the host's name ends in none.`, 'Write "number" on the host.');

/** `mask` is undefined for an address that has no subnet in the file. */
function addNumber(text: string, mask: string | undefined, who: Identity | undefined, refuse: Refuse): Filled {
  const [, written = "", inlineMask] = PLUS_N.exec(text) ?? [];
  const base = isIpv4(written) ? written : canonicalIpv6(written);
  if (!base) return refuse(`${quote(written)} is not an IP address to add n to.`, "Write it like 192.0.2.10+n.");
  if (!who) return undefined;
  if (who.n === undefined) return lacksNumber(text, refuse);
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

const withFields = (text: string, { name, n }: Identity): string =>
  text.length > MAX_ADDRESS ? text : text.replace(FIELD, (_, field) => (field === "n" ? String(n) : name));

/** An outlet or a port is often counted from another number than the host, as in `6230+n`. */
function fillOption(text: string, who: Identity, refuse: Refuse): Filled {
  const base = /^(\d{1,9}) ?\+ ?n$/.exec(text)?.[1];
  if (base === undefined && !text.includes("{n}")) return withFields(text, who);
  if (who.n === undefined) return lacksNumber(text, refuse);
  return base === undefined ? withFields(text, who) : String(BigInt(base) + who.n);
}

function fillFields(text: string, who: Identity, refuse: Refuse): Filled {
  if (who.n === undefined && text.includes("{n}")) return lacksNumber(text, refuse);
  const filled = withFields(text, who);
  if (filled.length > MAX_ADDRESS) {
    return refuse(`The address comes to more than ${MAX_ADDRESS} characters.`, "Shorten it.");
  }
  if (!/^[\d.]+$/.test(filled) || isIpv4(filled)) return filled;
  return refuse(`${quote(text)} comes to ${filled}, which is not an IPv4 address.`, "Write it like 192.0.2.10+n.");
}

/** `name` is undefined for a profile by itself, of which only the syntax can be checked. */
export function fillAddresses(host: Node, name: string | undefined, report: Report): Node {
  const who = name === undefined ? undefined : { name, n: numberOf(name, host) };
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
    if (!isSum && text.search(FIELD) < 0) return node;
    const refuse = refuseAt(path);
    const filled = isSum ? addNumber(text, undefined, who, refuse) : who && fillFields(text, who, refuse);
    return who ? withText(node, filled) : node;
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
    const filled = fillOption(text, who, refuseAt(path));
    return filled === text ? node : withText(node, filled);
  };

  const fenced = edited(host, FENCE_OPTIONS, fillFenceOption);
  const plain = PLAIN_ADDRESSES.reduce((node, pattern) => edited(node, pattern, fillPlain), fenced);
  return ["ipv4", "ipv6"].reduce((node, family) => edited(node, ["networks", "*", family], fillIp), plain);
}
