import type { ReportedIp } from "../../model/current.js";
import type { Element } from "../xml/parse.js";
import { text } from "../xml/select.js";

export const reportedIp = (ip: Element | undefined, protocol: string | undefined): ReportedIp => ({
  protocol,
  address: text(ip, "address"),
  netmask: text(ip, "netmask"),
  gateway: text(ip, "gateway"),
});
