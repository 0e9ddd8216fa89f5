/** Rendered XML, kept per host until the host changes, so that reading a large fleet costs the simulator little. */
import { runsEngine } from "../core/hosted-engine.js";
import type { Host } from "../core/model.js";
import { isSpm } from "../core/storage.js";
import { type Call, parameter, wantsAllContent } from "./call.js";
import { followPaths } from "./follow.js";

interface Entry {
  readonly stamp: readonly unknown[];
  readonly documents: Map<string, string>;
}

const DOCUMENTS_PER_HOST = 16;
/** What these show can change while the host does not. */
const SHARED_MEMBERS = ["cluster", "network", "permissions"];

const entries = new WeakMap<Host, Entry>();

/** A host's parts are replaced and never edited, so comparing their identity finds every change. */
const stampOf = (call: Call, host: Host): unknown[] => [
  ...Object.values(host),
  ...host.tags,
  call.world.revision,
  isSpm(host),
  runsEngine(call.world, host),
  call.world.behaviourOf(host.name).bondDefaults,
];

/** Returns a function that gives each host's document for this call, rendering it only if need be. */
export function hostCache(call: Call): (host: Host, render: () => string) => string {
  const paths = followPaths(call);
  if ([...paths.flat(), ...call.segments].some((member) => SHARED_MEMBERS.includes(member)))
    return (_, render) => render();
  const max = call.segments.length > 1 ? parameter(call, "max") : undefined;
  const key = JSON.stringify([call.api, call.base, call.segments, paths, wantsAllContent(call), max]);
  return (host, render) => {
    const stamp = stampOf(call, host);
    let entry = entries.get(host);
    if (
      !entry ||
      entry.documents.size > DOCUMENTS_PER_HOST ||
      entry.stamp.length !== stamp.length ||
      entry.stamp.some((part, index) => part !== stamp[index])
    ) {
      entry = { stamp, documents: new Map() };
      entries.set(host, entry);
    }
    const document = entry.documents.get(key) ?? render();
    entry.documents.set(key, document);
    return document;
  };
}
