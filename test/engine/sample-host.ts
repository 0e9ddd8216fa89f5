/**
 * One host as each API reports it: ovirtmgmt on eth0, storage tagged 20 on bond0 (eth1, eth2), vm100 tagged 100 on
 * eth3, and eth4 and eth5 free.
 */
import type { CallContext, ConnectOptions, Reply } from "../../src/engine/engine.js";
import type { Layout } from "../../src/model/layout.js";
import type { ManualOperation, Operation } from "../../src/model/operation.js";
import { everyHost, type Mock, mockEngine, type Routes } from "./mock-engine.js";

const network = (name: string, usages: string[], more = ""): string =>
  `<network id="id-${name}"><name>${name}</name>${more}<mtu>0</mtu><usages>${usages.map((usage) => `<usage>${usage}</usage>`).join("")}</usages></network>`;

export const clusterNetworks = (flagsManagement: boolean): string => `<networks>
  ${network("ovirtmgmt", flagsManagement ? ["vm", "management"] : ["vm"], "<required>true</required>")}
  ${network("storage", ["migration"], '<vlan id="20"/>')}
  ${network("vm100", ["vm"], '<vlan id="100"/>')}
  ${network("backup", [])}
</networks>`;

export const nic = (name: string, inner = ""): string =>
  `<host_nic id="id-${name}"><name>${name}</name>${inner}</host_nic>`;
const bareNics = ["eth1", "eth2", "eth3", "eth4", "eth5"]
  .map((name) => nic(name, "<boot_protocol>none</boot_protocol>"))
  .join("");
const SLAVES = '<slaves><host_nic id="id-eth2"/><host_nic id="id-eth1"/></slaves>';

export const V3_NICS = `<host_nics>
  ${nic("eth0", '<network id="id-ovirtmgmt"/><ip address="192.0.2.11" netmask="255.255.255.0" gateway="192.0.2.1"/><boot_protocol>static</boot_protocol>')}
  ${bareNics}
  ${nic("bond0", `<bonding><options><option name="miimon" value="100"/><option name="mode" value="802.3ad"/></options>${SLAVES}</bonding>`)}
  ${nic("bond0.20", '<network id="id-storage"/><ip address="198.51.100.11" netmask="255.255.255.0" gateway=""/><boot_protocol>static</boot_protocol>')}
  ${nic("eth3.100", '<network id="id-vm100"/><ip address="203.0.113.77" netmask="255.255.255.0"/><boot_protocol>dhcp</boot_protocol>')}
</host_nics>`;

export const V4_NICS = `<host_nics>
  ${nic("eth0", '<network id="id-ovirtmgmt"/>')}
  ${bareNics}
  ${nic("bond0", `<bonding><options><option><name>mode</name><type>Dynamic link aggregation (802.3ad)</type><value>4</value></option><option><name>xmit_hash_policy</name><value>2</value></option></options>${SLAVES}</bonding>`)}
  ${nic("bond0.20", '<base_interface>bond0</base_interface><vlan id="20"/><network id="id-storage"/>')}
  ${nic("eth3.100", '<base_interface>eth3</base_interface><vlan id="100"/><network id="id-vm100"/>')}
</host_nics>`;

export const assignment = (family: string, method: string, ip = ""): string =>
  `<ip_address_assignment><assignment_method>${method}</assignment_method><ip>${ip}<version>${family}</version></ip></ip_address_assignment>`;

const attachment = (name: string, device: string, assignments: string, more = ""): string =>
  `<network_attachment id="at-${name}"><in_sync>true</in_sync><ip_address_assignments>${assignments}</ip_address_assignments>${more}<host_nic id="id-${device}"/><network id="id-${name}"/></network_attachment>`;

export const STORAGE_IPV6 = assignment("v6", "static", "<address>2001:db8::11</address><netmask>64</netmask>");

export const V4_ATTACHMENTS = `<network_attachments>
  ${attachment(
    "ovirtmgmt",
    "eth0",
    assignment(
      "v4",
      "static",
      "<address>192.0.2.11</address><gateway>192.0.2.1</gateway><netmask>255.255.255.0</netmask>",
    ),
    "<dns_resolver_configuration><name_servers><name_server>192.0.2.53</name_server></name_servers></dns_resolver_configuration>",
  )}
  ${attachment(
    "storage",
    "bond0",
    assignment("v4", "static", "<address>198.51.100.11</address><netmask>/24</netmask>") + STORAGE_IPV6,
    "<properties><property><name>fcoe</name><value>enable=yes,dcb=no</value></property></properties>",
  )}
  ${attachment("vm100", "eth3", assignment("v4", "dhcp") + assignment("v6", "none"))}
</network_attachments>`;

const GENERATION_LINKS: Record<string, string> = { "3.5": "numanodes", "3.6": "networkattachments" };

export const hostXml = (release: string, name: string, inner = ""): string =>
  `<host id="id-${name}"><name>${name}</name><link href="/x" rel="${GENERATION_LINKS[release] ?? "nics"}"/><address>192.0.2.11</address><cluster id="id-main"/><port>54322</port>${inner}</host>`;

export function clusterXml(release: string, name: string, inner = ""): string {
  const [major, minor] = release.split(".");
  return `<cluster id="id-${name}"><name>${name}</name><version><major>${major}</major><minor>${minor}</minor></version>${inner}</cluster>`;
}

const AGENT = "<address>192.0.2.201</address><username>ops</username><order>1</order>";

function sampleRoutes(release: string): Routes {
  const networks = clusterNetworks(release >= "3.6");
  const power = `<power_management><enabled>true</enabled><agents><agent type="ipmilan">${AGENT}</agent></agents></power_management>`;
  return {
    "/hosts": `<hosts>${hostXml(release, "gs1", release < "3.6" ? power : "")}</hosts>`,
    "/clusters": `<clusters>${clusterXml(release, "main")}${clusterXml(release, "spare")}</clusters>`,
    "/clusters/id-main/networks": networks,
    "/clusters/id-spare/networks": networks,
    "/hosts/id-gs1/nics": release < "4" ? V3_NICS : V4_NICS,
    "/hosts/id-gs1/networkattachments": V4_ATTACHMENTS,
    "/hosts/id-gs1/tags": '<tags><tag id="id-rack4"><name>rack4</name></tag></tags>',
    "/hosts/id-gs1/fenceagents": `<agents><agent id="id-agent"><type>ipmilan</type>${AGENT}</agent></agents>`,
    write: "<action><status>complete</status></action>",
  };
}

const DIRECTORY = {
  roles: [{ id: "id-role", name: "HostAdmin" }],
  users: [{ id: "id-jo", name: "jo@corp", aliases: [] }],
  groups: [{ id: "id-ops", name: "ops", aliases: [] }],
};

export const SECRET = "r00t&<pw>";

export interface Sample extends Mock {
  readonly context: CallContext;
  readonly layout: Layout;
  send(operation: Operation | ManualOperation): Promise<Reply>;
  /** What the engine receives, as `METHOD path body` with the body's indentation taken out. */
  requestFor(operation: Operation | ManualOperation): Promise<string>;
  writes(): Mock["requests"];
}

export async function sampleHost(
  release: string,
  routes: Routes = {},
  options: Partial<ConnectOptions> = {},
): Promise<Sample> {
  const mock = await mockEngine(release, { ...sampleRoutes(release), ...routes }, { hosts: 1, ...options });
  const { hosts, clusters } = await mock.engine.readFleet(everyHost("networks", "labels", "tags", "fenceAgents"));
  const context = {
    hostName: "gs1",
    host: hosts[0],
    cluster: (await mock.engine.readNetworkLabels(clusters))[0],
    fleet: { clusters, directory: DIRECTORY },
  };
  const reads = mock.requests.length;
  const send: Sample["send"] = (operation) => mock.engine.send(operation, context, () => SECRET);
  return {
    ...mock,
    context,
    layout: hosts[0].networking?.layout as Layout,
    send,
    async requestFor(operation) {
      await send(operation);
      const { method, url, body } = mock.requests[mock.requests.length - 1];
      return `${method} ${url.replace("/ovirt-engine/api", "")} ${body.replace(/\n */g, "")}`.trim();
    },
    writes: () => mock.requests.slice(reads).filter(({ path }) => path.includes("/api/")),
  };
}

/** The operation that leads to this layout with some attachments changed, added or (null) removed. */
export function setNetworks(
  layout: Layout,
  changes: Record<string, Partial<Layout["attachments"][number]> | null>,
  rest: Partial<Layout> = {},
): Extract<Operation, { kind: "set-networks" }> {
  const byNetwork = new Map(layout.attachments.map((old) => [old.network, old]));
  for (const [network, change] of Object.entries(changes)) {
    const blank = { network, interface: "", dns: [], properties: {} };
    if (change) byNetwork.set(network, { ...blank, ...byNetwork.get(network), ...change });
    else byNetwork.delete(network);
  }
  return {
    kind: "set-networks",
    layout: { ...layout, attachments: [...byNetwork.values()], ...rest },
    sync: [],
    save: false,
  };
}
