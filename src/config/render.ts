/** The files as merged and expanded. */
import type { RenderOptions, WrittenValue } from "../model/config.js";
import { HostformError } from "../model/diagnostic.js";
import { didYouMean } from "../model/suggest.js";
import { valuesIn } from "./list-values.js";
import { listNames, locationOf } from "./problems.js";
import type { ClusterProfileReader } from "./read/cluster-profiles.js";
import { withoutKeys } from "./text/edit-tree.js";
import { entriesOf, entryAt, type Mapping, type Node } from "./text/tree.js";

const hostValues = (name: string, host: Node): Iterable<WrittenValue> =>
  valuesIn(withoutKeys(host, "profile"), ["hosts", name]);

function* everything(root: Mapping): Generator<WrittenValue> {
  for (const [section, { value }] of root.entries) {
    // What a profile says is shown in its hosts.
    if (section !== "hosts" && section !== "profiles") yield* valuesIn(value, [section]);
  }
  for (const [name, { value }] of entriesOf(root.entries.get("hosts")?.value)) yield* hostValues(name, value);
}

/** The host as the engine would place it, in a cluster that the files do not give it. */
function hostInCluster(host: string, cluster: string, profiles: ClusterProfileReader | undefined): Node | undefined {
  const profiled = profiles?.hostIn(cluster, host);
  const node = profiled && profiles?.nodeOf(host);
  if (!node || profiled.mistakes.length === 0) return node;
  throw new HostformError(
    profiled.mistakes.map(({ path, ...mistake }) => ({ ...mistake, host, ...locationOf(entryAt(node, path)) })),
  );
}

export function render(
  root: Mapping,
  profiles: ClusterProfileReader | undefined,
  { host, cluster }: RenderOptions,
): Iterable<WrittenValue> {
  if (host === undefined) return everything(root);
  const profiled = [...(profiles?.outlines.keys() ?? [])];
  const those = profiled.length > 0 ? `The clusters with a profile are ${listNames(profiled)}.` : undefined;
  if (cluster !== undefined && !profiled.includes(cluster)) {
    const hint = those ?? "Leave --cluster out.";
    const message = `The files give no profile to a cluster named ${cluster}.`;
    throw new HostformError({ code: "unknown-cluster", message, hint });
  }
  const hosts = entriesOf(root.entries.get("hosts")?.value);
  const node = (cluster !== undefined && hostInCluster(host, cluster, profiles)) || hosts.get(host)?.value;
  if (node) return hostValues(host, node);
  const otherwise = those
    ? `Add --cluster to see what a cluster's profile gives it. ${those}`
    : "Names are matched exactly.";
  throw new HostformError({
    code: "unknown-host",
    message: `The files declare no host named ${host}.`,
    hint: didYouMean(host, hosts.keys()) ?? otherwise,
  });
}
