/** What hostform is asked to do, and what the SDK must read in the requests that follow. */
import type { ActionRequest, PlanOptions } from "../../src/index.js";
import type { ManualOperation, Operation } from "../../src/model/operation.js";
import type { FleetDescription } from "../../src/simulator/index.js";
import type { V4Engine } from "./engines.js";

/** Its kind, its call, and the SDK's object. An id is written as `{NAME}`, with the name of what it identifies. */
export type MeantRequest = readonly [kind: (Operation | ManualOperation)["kind"], call: string, body: object];

export interface RequestCase {
  readonly name: string;
  readonly fleet?: FleetDescription;
  /** The `hosts` of a file to apply. */
  readonly hosts?: object;
  readonly options?: PlanOptions;
  readonly actions?: readonly Omit<ActionRequest, "host">[];
  readonly requests: readonly MeantRequest[];
}

export const PASSWORD = `p<a&s"s'wörd`;
const SECRET = { env: "SECRET" };
const COMMENT = `Räck <4> & "more" ]]>`;
const FINGERPRINT = "SHA256:c2FtcGxlLWZpbmdlcnByaW50";
const PUBLIC_KEY = "ssh-ed25519 c2FtcGxlLWtleQ==";
const NODE1 = "/hosts/{node1}";
const BMC = { type: "ipmilan", address: "192.0.2.201", username: "fence" };
const PORTAL = { address: "192.0.2.50", port: 3261, username: "chap" };
const TARGET = "iqn.2015-01.com.example:data";

const pairs = (settings: Record<string, string>) => Object.entries(settings).map(([name, value]) => ({ name, value }));
const assignment = (version: string, assignment_method: string, ip = {}) => ({
  assignment_method,
  ip: { version, ...ip },
});
const attached = (network: string, nic: string) => ({ network: { id: `{${network}}` }, host_nic: { name: nic } });
const stored = (network: string) => ({ id: `{attachment of ${network}}` });
const REFRESH: MeantRequest = ["refresh", `POST ${NODE1}/refresh`, {}];
const update = (fields: object) => ({ port: 54321, ...fields });

function hostCases(engine: V4Engine): RequestCase[] {
  const choices = engine === "4.5" ? { rebootAfterInstall: false } : {};
  return [
    {
      name: "new hosts, by password and by key",
      hosts: {
        gs1: {
          address: "gs1.example.com",
          cluster: "gluster",
          comment: COMMENT,
          rootPassword: SECRET,
          ssh: { port: 2222, fingerprint: FINGERPRINT, ...(engine === "4.5" && { publicKey: PUBLIC_KEY }) },
          port: 54322,
          spmPriority: -1,
          overrideIptables: false,
          kernelParameters: ["intel_iommu=on", "isolcpus=2,3"],
        },
        gs2: { address: "gs2.example.com", cluster: "Default", ssh: { authentication: "publickey" } },
      },
      requests: [
        [
          "add-host",
          "POST /hosts",
          {
            name: "gs1",
            address: "gs1.example.com",
            cluster: { id: "{gluster}" },
            comment: COMMENT,
            root_password: PASSWORD,
            ssh: { port: 2222, fingerprint: FINGERPRINT, ...(engine === "4.5" && { public_key: PUBLIC_KEY }) },
            port: 54322,
            spm: { priority: -1 },
            override_iptables: false,
            os: { custom_kernel_cmdline: "intel_iommu=on isolcpus=2,3" },
          },
        ],
        [
          "add-host",
          "POST /hosts",
          {
            name: "gs2",
            address: "gs2.example.com",
            cluster: { id: "{Default}" },
            ssh: { authentication_method: "publickey" },
          },
        ],
      ],
    },
    {
      name: "an edit that clears values",
      fleet: { hosts: { node1: { comment: "old", kernelParameters: "quiet" } } },
      hosts: { node1: { comment: "", kernelParameters: "", spmPriority: 0 } },
      requests: [
        [
          "update-host",
          `PUT ${NODE1}`,
          update({ comment: "", os: { custom_kernel_cmdline: "" }, spm: { priority: 0 } }),
        ],
      ],
    },
    {
      name: "a rename",
      hosts: { gs1: { renamedFrom: "node1" } },
      requests: [["update-host", `PUT ${NODE1}`, update({ name: "gs1" })]],
    },
    {
      name: "a move to another cluster",
      hosts: { node1: { cluster: "gluster" } },
      requests: [
        ["deactivate", `POST ${NODE1}/deactivate`, {}],
        ["move-host", `PUT ${NODE1}`, update({ cluster: { id: "{gluster}" } })],
        ["activate", `POST ${NODE1}/activate`, {}],
      ],
    },
    {
      name: "a reinstallation",
      fleet: { hosts: { node1: { status: "maintenance" } } },
      hosts: { node1: { rootPassword: SECRET, overrideIptables: false, ...choices } },
      options: { reinstall: ["node1"] },
      requests: [
        REFRESH,
        [
          "install",
          `POST ${NODE1}/install`,
          {
            root_password: PASSWORD,
            host: { override_iptables: false },
            ...(engine === "4.5" && { activate: false, reboot: false }),
          },
        ],
      ],
    },
    {
      name: "an approval",
      fleet: { hosts: { node1: { status: "pending_approval" } } },
      actions: [{ action: "approve", toCluster: "gluster" }],
      requests: [
        [
          "approve",
          `POST ${NODE1}/approve`,
          { cluster: { id: "{gluster}" }, ssh: { authentication_method: "publickey" } },
        ],
      ],
    },
  ];
}

function networkCases(engine: V4Engine): RequestCase[] {
  const setup = (lists: object): MeantRequest[] => {
    const call = `POST ${NODE1}/setupnetworks`;
    const body = { ...lists, check_connectivity: true };
    if (engine === "4.5") return [REFRESH, ["set-networks", call, { ...body, commit_on_success: true }]];
    return [REFRESH, ["set-networks", call, body], ["save-networks", `POST ${NODE1}/commitnetconfig`, {}]];
  };
  const networks = { vlan40: { vlan: 40, label: "prod" } };
  return [
    {
      name: "a new bond, addresses, DNS servers, properties and a label",
      fleet: { networks },
      hosts: {
        node1: {
          bonds: { bond0: { slaves: ["eth0", "eth1"], mode: "802.3ad", options: { miimon: 50 } } },
          networks: {
            ovirtmgmt: { interface: "bond0", dns: ["192.0.2.53", "2001:db8::53"] },
            storage: {
              interface: "eth2",
              ipv4: { address: "198.51.100.11/25", gateway: "198.51.100.1" },
              ipv6: "2001:db8::11/64",
            },
            vm100: {
              interface: "eth3",
              ipv4: "dhcp",
              ipv6: "poly_dhcp_autoconf",
              properties: { bridge_opts: "stp=0" },
            },
          },
          labels: { eth4: ["prod"] },
        },
      },
      requests: setup({
        modified_bonds: [
          {
            name: "bond0",
            bonding: { options: pairs({ mode: "4", miimon: "50" }), slaves: [{ name: "eth0" }, { name: "eth1" }] },
          },
        ],
        modified_network_attachments: [
          {
            ...stored("ovirtmgmt"),
            ...attached("ovirtmgmt", "bond0"),
            dns_resolver_configuration: { name_servers: ["192.0.2.53", "2001:db8::53"] },
          },
          {
            ...attached("storage", "eth2"),
            ip_address_assignments: [
              assignment("v4", "static", {
                address: "198.51.100.11",
                netmask: "255.255.255.128",
                gateway: "198.51.100.1",
              }),
              assignment("v6", "static", { address: "2001:db8::11", netmask: "64" }),
            ],
          },
          {
            ...attached("vm100", "eth3"),
            ip_address_assignments: [assignment("v4", "dhcp"), assignment("v6", "poly_dhcp_autoconf")],
            properties: pairs({ bridge_opts: "stp=0" }),
          },
          attached("vlan40", "eth4"),
        ],
        modified_labels: [{ id: "prod", host_nic: { name: "eth4" } }],
      }),
    },
    {
      name: "removals, cleared values and a synchronisation",
      fleet: {
        networks,
        hosts: {
          node1: {
            bonds: { bond0: { slaves: ["eth2", "eth3"] } },
            networks: {
              ovirtmgmt: { dns: ["192.0.2.53"] },
              backup: { interface: "bond0" },
              storage: { interface: "eth1", running: { mtu: 1500 } },
              vm100: { interface: "eth5", ipv4: "dhcp", properties: { bridge_opts: "stp=0" } },
            },
            labels: { eth4: ["prod"] },
          },
        },
      },
      hosts: {
        node1: {
          bonds: {},
          networks: { ovirtmgmt: { dns: [] }, storage: { sync: true }, vm100: { ipv4: "none", properties: {} } },
          labels: {},
        },
      },
      requests: setup({
        removed_bonds: [{ name: "bond0" }],
        modified_network_attachments: [
          { ...stored("ovirtmgmt"), ...attached("ovirtmgmt", "eth0"), dns_resolver_configuration: {} },
          {
            ...stored("vm100"),
            ...attached("vm100", "eth5"),
            ip_address_assignments: [assignment("v4", "none"), assignment("v6", "none")],
            properties: [],
          },
        ],
        removed_network_attachments: [stored("backup")],
        synchronized_network_attachments: [stored("storage")],
        removed_labels: [{ id: "prod" }],
      }),
    },
  ];
}

const OTHER_CASES: RequestCase[] = [
  {
    name: "power management",
    fleet: { hosts: { node1: { powerManagement: { agents: [BMC] } } } },
    hosts: {
      node1: {
        powerManagement: {
          enabled: true,
          kdump: false,
          proxies: ["other_dc", "cluster"],
          agents: [
            { ...BMC, password: SECRET, order: 1, options: { lanplus: 1 } },
            { type: "apc", address: "192.0.2.202", username: "pdu", password: SECRET },
          ],
        },
      },
    },
    requests: [
      [
        "update-agent",
        `PUT ${NODE1}/fenceagents/{192.0.2.201}`,
        { ...BMC, password: PASSWORD, order: 1, options: pairs({ lanplus: "1" }) },
      ],
      [
        "add-agent",
        `POST ${NODE1}/fenceagents`,
        { type: "apc", address: "192.0.2.202", username: "pdu", password: PASSWORD, order: 2, options: [] },
      ],
      [
        "set-power-management",
        `PUT ${NODE1}`,
        update({
          power_management: {
            enabled: true,
            kdump_detection: false,
            pm_proxies: [{ type: "other_dc" }, { type: "cluster" }],
          },
        }),
      ],
    ],
  },
  {
    name: "tags and permissions",
    fleet: { users: ["alice@internal"], groups: ["operators"] },
    hosts: {
      node1: {
        tags: ["rack4"],
        permissions: [
          { role: "HostAdmin", user: "alice@internal" },
          { role: "HostAdmin", group: "operators" },
        ],
      },
    },
    requests: [
      ["create-tag", "POST /tags", { name: "rack4" }],
      ["assign-tag", `POST ${NODE1}/tags`, { name: "rack4" }],
      ["grant", `POST ${NODE1}/permissions`, { role: { id: "{HostAdmin}" }, user: { id: "{alice}" } }],
      ["grant", `POST ${NODE1}/permissions`, { role: { id: "{HostAdmin}" }, group: { id: "{operators}" } }],
    ],
  },
  {
    name: "an upgrade and an enrolment",
    fleet: { hosts: { node1: { status: "maintenance", updatesPending: true } } },
    actions: [{ action: "upgradecheck" }],
    hosts: { node1: {} },
    options: { upgrade: ["node1"], enrollCertificate: ["node1"] },
    requests: [
      ["check-for-updates", `POST ${NODE1}/upgradecheck`, {}],
      ["upgrade", `POST ${NODE1}/upgrade`, {}],
      REFRESH,
      ["enroll-certificate", `POST ${NODE1}/enrollcertificate`, {}],
      REFRESH,
    ],
  },
  {
    name: "actions",
    fleet: { storage: true, hosts: { node1: { spmPriority: 1, powerManagement: { enabled: true, agents: [BMC] } } } },
    actions: [
      { action: "refresh" },
      { action: "commitnetconfig" },
      { action: "iscsidiscover", portal: { ...PORTAL, password: SECRET } },
      { action: "iscsilogin", portal: { ...PORTAL, password: SECRET, target: TARGET } },
      { action: "fence", fenceType: "status" },
      { action: "forceselectspm" },
    ],
    requests: [
      REFRESH,
      ["save-networks", `POST ${NODE1}/commitnetconfig`, {}],
      ["iscsi-discover", `POST ${NODE1}/iscsidiscover`, { iscsi: { ...PORTAL, password: PASSWORD } }],
      ["iscsi-login", `POST ${NODE1}/iscsilogin`, { iscsi: { ...PORTAL, password: PASSWORD, target: TARGET } }],
      ["fence", `POST ${NODE1}/fence`, { fence_type: "status" }],
      ["select-spm", `POST ${NODE1}/forceselectspm`, {}],
    ],
  },
];

export const requestCases = (engine: V4Engine): RequestCase[] => [
  ...hostCases(engine),
  ...networkCases(engine),
  ...OTHER_CASES,
];
