import { naturalOrder } from "../model/compare.js";
import type { Directory } from "../model/current.js";
import { withPatterns } from "./address-patterns.js";
import { definitionDrafts, type LiveDefinitions } from "./definition-drafts.js";
import type { Draft } from "./draft.js";
import { dropInvalid } from "./drop-invalid.js";
import { factorProfiles } from "./factor-profiles.js";
import { withNetworkKeys } from "./fold-networks.js";
import { foldRanges } from "./fold-ranges.js";
import { hostDraft, type ImportedHost } from "./host-draft.js";
import { yamlText } from "./yaml-text.js";

const HEADING = [
  "Written by hostform import. What is not written here is not managed.",
  "The engine never shows passwords: add rootPassword to install a host, and",
  "password to change a fence agent.",
];

/** Declaring such a host would make the plan approve it, install it or wait for it. */
export const NOT_INSTALLED = ["installing", "installing_os", "install_failed", "pending_approval"];

const SSH_NOTE = "Not managed: the SSH fingerprints and public keys of the hosts in ranges. --no-profiles writes them.";

/** Says once what hosts share, in profiles and ranges. `leftOut` gains a sentence about what that costs. */
function condensed(drafts: readonly Draft[], leftOut: string[]): { profiles: Draft[]; hosts: Draft[] } {
  const patterned = withPatterns(drafts);
  const { profiles, hosts } = factorProfiles(patterned.hosts);
  const folded = foldRanges(hosts, profiles);
  if (folded.dropsSshIdentity) leftOut.push(SSH_NOTE);
  return { profiles, hosts: folded.hosts.map(patterned.expand) };
}

/** The text of a configuration that declares these hosts as they are. The order of the input does not matter. */
export function fleetFile(
  live: readonly ImportedHost[],
  directory: Directory,
  withProfiles: boolean,
  liveDefinitions?: LiveDefinitions,
): string {
  const ordered = live.toSorted(
    (a, b) => naturalOrder(a.host.name, b.host.name) || naturalOrder(a.cluster.name, b.cluster.name),
  );
  const leftOut: string[] = [];
  const declared = new Map<string, ImportedHost>();
  for (const candidate of ordered) {
    const { host, cluster } = candidate;
    if (NOT_INSTALLED.includes(host.status)) {
      leftOut.push(`Left out: ${host.name}. Its status is ${host.status}.`);
    } else if (declared.has(host.name)) {
      leftOut.push(`Left out: ${host.name} in ${cluster.name}. Its name is taken; import its cluster on its own.`);
    } else {
      declared.set(host.name, candidate);
    }
  }
  const drafts = [...declared.values()].map((one) => hostDraft(one, directory, liveDefinitions !== undefined));
  const hosts = dropInvalid("hosts", drafts, leftOut);
  const definitions = liveDefinitions && definitionDrafts(liveDefinitions);
  const written = withProfiles ? condensed(hosts, leftOut) : { profiles: [], hosts };
  const withKeys = (all: readonly Draft[]): Draft[] => all.map((draft) => withNetworkKeys(draft, withProfiles));
  const sections = [...(definitions?.sections ?? [])].map(([name, all]) => [name, withKeys(all)] as const);
  return yamlText({
    heading: HEADING,
    definitions: definitions && { ...definitions, sections: new Map(sections) },
    leftOut,
    profiles: withKeys(written.profiles),
    hosts: withKeys(written.hosts),
  });
}
