import type { Deployment } from "../../core/hosted-engine.js";
import type { Login } from "../../core/install.js";
import { type HostFields, merged } from "../../core/inventory.js";
import type { FenceAgent, Host, PowerManagement, Settings } from "../../core/model.js";
import { blankAgent } from "../../core/power.js";
import { Crash } from "../../core/refusal.js";
import { type Element, Malformed } from "../../xml/element.js";
import { type Call, versionOf } from "../call.js";
import { memberOf, optionsAt, referenceAt, simpleValue } from "./common.js";

/** From a `<host>` or an `<action>`. */
export const loginOf = (element: Element, fallback: Login["authentication"] = "password"): Login => {
  const password = element.text("root_password") ?? element.text("ssh/user/password");
  const method = memberOf(element.text("ssh/authentication_method"), ["password", "publickey"], "AuthenticationMethod");
  return { authentication: method ?? (password === undefined ? fallback : "password"), password };
};

/** The engine joins the options that have a value into one text, and splits that at every comma when it reads it. */
const asStored = (options: Settings): Settings =>
  Object.fromEntries(
    Object.entries(options)
      .flatMap(([name, value]) => (value === "" ? [] : `${name}=${value}`.split(",")))
      .map((pair) => [pair.replace(/=.*/s, ""), pair.replace(/^[^=]*=?/, "")]),
  );

/** Options are replaced as a whole and lose empty values; a port is written into them, so alone it wipes the others. */
export function agentOf(call: Call, element: Element, stored: FenceAgent): FenceAgent {
  const port = element.number("port");
  const sent =
    port === undefined
      ? optionsAt(call, element, "options")
      : { ...optionsAt(call, element, "options"), port: String(port) };
  return merged(stored, {
    type: simpleValue(call, element, "type"),
    address: element.text("address"),
    username: element.text("username"),
    password: element.text("password"),
    order: element.number("order"),
    port,
    encryptOptions: element.flag("encrypt_options"),
    options: sent && asStored(sent),
  });
}

/** Engines up to 3.5 merge into two slots: the flat fields and order 1 are the primary agent, order 2 the secondary one. */
function slottedAgents(call: Call, element: Element, stored: readonly FenceAgent[]): FenceAgent[] {
  const slots = [agentOf(call, element, stored[0] ?? blankAgent(call.world)), stored[1]];
  for (const agent of element.list("agents", "agent") ?? []) {
    const order = agent.number("order");
    if (order === undefined) throw new Crash();
    if (order !== 1 && order !== 2) continue;
    const before = slots[order - 1];
    const concurrent = agent.flag("concurrent") ?? before?.order === 1;
    slots[order - 1] = { ...agentOf(call, agent, before ?? blankAgent(call.world)), order: concurrent ? 1 : order };
  }
  return slots.slice(0, slotsKept(call, element)).flatMap((agent) => (agent?.address ? agent : []));
}

/** Engine 3.5 takes a short list for a removal, and no list and no address for the removal of both. */
function slotsKept(call: Call, element: Element): number {
  if (versionOf(call) < 3.5) return 2;
  const listed = element.list("agents", "agent")?.length;
  if (!listed && !element.text("address")) return 0;
  return listed !== undefined && listed < 2 ? 1 : 2;
}

/** Engine 3.6 reads `agents` when a host is added and nothing after that; engines 4.x never read them here. */
function agentsOf(call: Call, element: Element, host: Host | undefined): FenceAgent[] | undefined {
  if (versionOf(call) < 3.6) return slottedAgents(call, element, host?.power.agents ?? []);
  if (host || versionOf(call) >= 4) return undefined;
  return element.list("agents", "agent")?.map((agent) => agentOf(call, agent, blankAgent(call.world)));
}

function powerOf(call: Call, element: Element | undefined, host: Host | undefined): Partial<PowerManagement> {
  if (!element) return {};
  const proxyTypes = versionOf(call) < 3.6 ? ["cluster", "dc"] : ["cluster", "dc", "other_dc"];
  return {
    enabled: element.flag("enabled"),
    kdumpDetection: element.flag("kdump_detection"),
    automatic: element.flag("automatic_pm_enabled"),
    proxies: element
      .list("pm_proxies", "pm_proxy")
      ?.flatMap((proxy) => memberOf(proxy.text("type"), proxyTypes, "PmProxyType") ?? []),
    agents: agentsOf(call, element, host),
  };
}

function spmPriorityOf(element: Element): number | undefined {
  const attribute = element.child("storage_manager")?.attributes.priority;
  if (attribute !== undefined && !/^-?\d+$/.test(attribute)) throw new Malformed("value", `Not a number: ${attribute}`);
  return element.number("spm/priority") ?? (attribute === undefined ? undefined : Number(attribute));
}

/** A cluster that is given as text names nothing. */
export function hostFieldsOf(call: Call, element: Element, host?: Host): HostFields {
  const cluster = referenceAt(element, "cluster");
  return {
    name: element.text("name"),
    address: element.text("address"),
    comment: element.text("comment"),
    cluster: (cluster?.id ?? cluster?.name) === undefined ? undefined : cluster,
    port: element.number("port"),
    spmPriority: spmPriorityOf(element),
    ssh: {
      port: element.number("ssh/port"),
      fingerprint: element.text("ssh/fingerprint"),
      user: element.text("ssh/user/user_name"),
    },
    sshPublicKey: element.text("ssh/public_key"),
    overrideIptables: element.flag("override_iptables"),
    kernelParameters: call.api === 4 ? element.text("os/custom_kernel_cmdline") : undefined,
    displayAddress: element.text("display/address"),
    vgpuPlacement: element.text("vgpu_placement"),
    power: powerOf(call, element.child("power_management"), host),
  };
}

/** Engines 3.x cannot deploy a hosted engine. */
export function deploymentOf(call: Call, flag: (name: string) => boolean | undefined): Deployment | undefined {
  if (versionOf(call) < 4) return undefined;
  return (["deploy", "undeploy"] as const).find((deployment) => flag(`${deployment}_hosted_engine`));
}
