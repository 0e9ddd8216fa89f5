/** Calls on the host itself. Children are in the order of the v3 schema, which v4 accepts too. */
import { declaredFields, HOST_FIELDS } from "../../kinds/host.js";
import { movesByRefusal } from "../../model/fence-agent.js";
import type { HostFields, HostOperation, Installation, IscsiPortal, ManualOperation } from "../../model/operation.js";
import type { Encoding } from "../dialect.js";
import { queryString } from "../http/url-text.js";
import { type Child, group, leaf, type Node, node } from "../xml/build.js";
import { elementOf, writeFields, type XmlTree } from "../xml/fields.js";
import { powerManagement } from "./power.js";
import { action, type Draft, type Resolver } from "./resolver.js";

interface HostParts {
  readonly fields?: HostFields;
  readonly cluster?: string;
  readonly port?: number;
  readonly powerManagement?: Node;
  readonly installation?: Installation;
}

/** Elements that are not named here come last. */
const HOST_ORDER =
  "name comment address cluster port storage_manager spm power_management root_password ssh override_iptables os display".split(
    " ",
  );

const treeOf = ({ apiVersion }: Resolver, fields: HostFields): XmlTree =>
  writeFields(HOST_FIELDS, fields, { apiVersion, idOf: (_, name) => name });

/** How the engine logs in. The host's own SSH fields share an element with that. */
function login(names: Resolver, installation: Installation | undefined, fields: HostFields = {}): XmlTree {
  const { ssh, rootPassword } = installation ?? {};
  const method = installation && (ssh?.authentication ?? (rootPassword ? undefined : "publickey"));
  const own = treeOf(names, { ...declaredFields({ ssh }), ...fields }).ssh as XmlTree | undefined;
  // The v3 schema has the method between the fingerprint and the key.
  const inOrder = { port: undefined, fingerprint: undefined, authentication_method: method, ...own };
  return {
    root_password: method === "publickey" ? undefined : names.secret(rootPassword),
    ssh: own || method ? inOrder : undefined,
  };
}

const childrenOf = (tree: XmlTree): readonly Node[] => elementOf("", tree).content as readonly Node[];

function hostBody(names: Resolver, parts: HostParts): Node {
  const { fields = {}, cluster, port, installation } = parts;
  names.require(names.apiVersion === 4 || fields.kernelParameters === undefined, "API v3 has no kernel parameters");
  const own = childrenOf({
    ...treeOf(names, fields),
    ...login(names, installation, fields),
    port,
    override_iptables: installation?.overrideIptables,
  });
  const children = [
    // The v3 schema demands the text, and the engine ignores it.
    ...own.map((child) => (child.name === "storage_manager" ? { ...child, content: "false" } : child)),
    ...(cluster === undefined ? [] : [names.cluster(cluster)]),
    ...(parts.powerManagement ? [parts.powerManagement] : []),
  ];
  const placeOf = ({ name }: Node): number =>
    HOST_ORDER.includes(name) ? HOST_ORDER.indexOf(name) : HOST_ORDER.length;
  return node(
    "host",
    children.sort((a, b) => placeOf(a) - placeOf(b)),
  );
}

/** The port is echoed, since the engine reads a missing one as a change to the default. */
export const hostUpdate = (names: Resolver, parts: HostParts): Draft => ({
  method: "PUT",
  path: names.hostPath(),
  body: hostBody(names, { ...parts, port: names.context.host?.port }),
});

const afterInstall = (
  names: Resolver,
  { activate, reboot }: Installation,
): Pick<Installation, "activate" | "reboot"> => (names.apiVersion === 4 ? { activate, reboot } : {});

const deploymentOf = (names: Resolver, { hostedEngine }: Installation): Record<string, true> =>
  hostedEngine === undefined || names.apiVersion === 3
    ? {}
    : { [hostedEngine ? "deploy_hosted_engine" : "undeploy_hosted_engine"]: true };

/** The engine moves the host, and then updates it with no agents. It refuses that update if power management is on. */
function moveCall(cluster: string, names: Resolver): Draft {
  const isRefused = movesByRefusal(names.context.host, names.context.cluster);
  const switchedOn = isRefused ? node("power_management", [leaf("enabled", true)]) : undefined;
  return hostUpdate(names, { cluster, powerManagement: switchedOn });
}

function installAction(names: Resolver, verb: string, installation: Installation, cluster?: string): Draft {
  const { activate, reboot } = afterInstall(names, installation);
  // Some releases look for this in the query, and others in the body.
  const deployment = deploymentOf(names, installation);
  return action(`${names.hostPath()}/${verb}${queryString(deployment)}`, [
    group("host", [leaf("override_iptables", installation.overrideIptables)]),
    ...childrenOf(login(names, installation)),
    cluster !== undefined && names.cluster(cluster),
    leaf("activate", activate),
    leaf("reboot", reboot),
    ...Object.entries(deployment).map(([name, value]) => leaf(name, value)),
  ]);
}

const iscsi = (names: Resolver, portal: IscsiPortal): Node =>
  node("iscsi", [
    leaf("port", portal.port),
    leaf("target", portal.target),
    leaf("username", portal.username),
    leaf("password", names.secret(portal.password)),
    leaf("address", portal.address),
  ]);

export function hostCall(operation: HostOperation | ManualOperation, names: Resolver, encoding: Encoding): Draft {
  const hostAction = (verb: string, ...children: Child[]): Draft => action(`${names.hostPath()}/${verb}`, children);
  switch (operation.kind) {
    case "add-host": {
      const fields = { ...operation.fields, name: operation.fields.name ?? names.context.hostName };
      const { installation, power } = operation;
      const path = `/hosts${queryString({ ...afterInstall(names, installation), ...deploymentOf(names, installation) })}`;
      const parts = { ...operation, fields, powerManagement: power && powerManagement(power, names, encoding) };
      return { method: "POST", path, body: hostBody(names, parts) };
    }
    case "update-host":
      return hostUpdate(names, operation);
    case "move-host":
      return moveCall(operation.cluster, names);
    case "remove-host":
      return { method: "DELETE", path: names.hostPath() };
    case "wait":
      return { method: "GET", path: names.hostPath() };
    case "activate":
      return hostAction("activate");
    case "deactivate": {
      // In the body, where the API's documentation puts it, the engine ignores this parameter. Its point is the quorum
      // and heal check that comes with it, without which the engine would only stop the bricks.
      const stops = operation.stopGluster && names.context.cluster.capabilities.checksGlusterQuorum;
      return hostAction(`deactivate${stops ? "?stop_gluster_service=true" : ""}`);
    }
    case "approve":
      return installAction(names, "approve", operation.installation, operation.cluster);
    case "install":
      return installAction(names, "install", operation.installation);
    case "upgrade":
      return hostAction("upgrade");
    case "enroll-certificate":
      return hostAction("enrollcertificate");
    case "check-for-updates":
      return hostAction("upgradecheck");
    case "fence":
      return hostAction("fence", leaf("fence_type", operation.type));
    case "select-spm":
      return hostAction("forceselectspm");
    case "refresh":
      if (names.context.cluster.capabilities.refreshAction) return hostAction("refresh");
      return { method: "GET", path: `${names.hostPath()};force` };
    case "iscsi-discover":
      return hostAction("iscsidiscover", iscsi(names, operation.portal));
    case "iscsi-login":
      return hostAction("iscsilogin", iscsi(names, operation.portal));
  }
}
