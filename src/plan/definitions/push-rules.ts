/** What keeps the engine from setting a network up on a host. The engine stores an edit without looking at these. */
import type { Cluster } from "../../model/current.js";
import { groupBy } from "../../model/group-by.js";
import { describeStatus, isReachable } from "../../model/host-status.js";
import { type Attachment, type Layout, layoutDelta } from "../../model/layout.js";
import type { Problem } from "../../model/problem.js";
import { someOf } from "../../model/some-of.js";
import { Findings, type HostInput } from "../draft.js";
import { checkFit } from "../wiring/attachment-rules.js";
import { checkRules } from "../wiring/rules.js";
import type { WiredHost } from "./carriers.js";

export type HostProblem = Problem & { readonly host: string };

export interface Wiring {
  readonly host: WiredHost;
  readonly cluster: Cluster;
  readonly layout: Layout;
}

const ON_THOSE_HOSTS = "Write that under those hosts, or make the definitions fit. One apply does it all.";

/** The rules that a host would break with this layout, in which these attachments are set anew. */
export function brokenRules(
  { host, cluster, layout }: Wiring,
  attachments: readonly Attachment[],
  fleet: HostInput["fleet"],
): HostProblem[] {
  const findings = new Findings(host.name);
  const delta = { ...layoutDelta(layout, layout), attachments };
  const input = { desired: { name: host.name }, current: host, currentCluster: cluster, targetCluster: cluster, fleet };
  const transition = { input, start: host.networking, target: layout, delta, sync: [], findings };
  checkRules(transition);
  for (const attachment of attachments) checkFit(transition, attachment);
  return findings.refusals.map(({ code, message, hint }) => ({
    code,
    message,
    hint: `${hint} ${ON_THOSE_HOSTS}`,
    host: host.name,
  }));
}

/** `attachment` is the one that is set up or, if the layout lacks it, taken off. */
export function obstaclesTo(wiring: Wiring, attachment: Attachment, fleet: HostInput["fleet"]): HostProblem[] {
  const { host, layout } = wiring;
  const problems = brokenRules(wiring, layout.attachments.includes(attachment) ? [attachment] : [], fleet);
  if (isReachable(host.status)) return problems;
  const message = `${host.name} is ${describeStatus(host)}, so the engine could not change ${attachment.network} on it.`;
  const hint = 'Bring it back first, or write "state: absent" for it.';
  return [...problems, { code: "host-not-responding", message, hint, host: host.name }];
}

/** One problem for all the hosts that have it alike. */
export function folded(problems: readonly HostProblem[]): Problem[] {
  const alike = groupBy(problems, ({ message, host }) => message.replaceAll(host, ""));
  return [...alike.values()].map(([{ host: _, ...first }, ...others]) => {
    const more = others.length > 0 ? ` The same holds for ${someOf(others.map(({ host }) => host))}.` : "";
    return { ...first, message: first.message + more };
  });
}
