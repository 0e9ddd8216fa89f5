/** A step's call is only ever shown: apply spells the operation out anew. So the stored one is held against that. */

import { v3Dialect } from "../engine/v3/dialect.js";
import { V4_DIALECT } from "../engine/v4/dialect.js";
import { encode } from "../engine/write/encode.js";
import { Resolver } from "../engine/write/resolver.js";
import type { Capabilities } from "../model/capabilities.js";
import type { FenceAgent } from "../model/current.js";
import type { Layout } from "../model/layout.js";
import type { Call, Operation } from "../model/operation.js";
import { setsPower } from "../plan/operations.js";
import { factOf, observedLayout } from "../plan/saved/facts.js";
import type { Played, Replay } from "../plan/saved/replay.js";
import { contextOf, type Guess } from "./saved-context.js";

const ID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|\{[^{}"/\n]*\}/g;

/** What a request repeats from the host as it is by then. The plan holds no fact about these. */
const ECHOES =
  /^ {2}<port>\d+<\/port>\n| (?:address|netmask|gateway)=""|^ *<qos\b[^>]*(?:\/>|>\n(?: *<outbound_average_\w+>\d+<\/\w+>\n)* *<\/qos>)\n/gm;

export const withoutIds = (text: string): string => text.replace(ID, "{}");

/** The host's own id is known, and so is not blanked. */
function routeOf({ method, path }: Call): string {
  const [, collection, host, ...rest] = path.replace(/\?.*/s, "").split("/");
  return [method, collection, host, ...rest.map(withoutIds)].join("/");
}

const OPTIONS = /(?<=<options>\n)(?: *<\/?(?:option|name|value)\b.*\n)+/g;

/** Fence options without a value ride behind another's, and are not among the facts. */
const FLAGS = /(?:,[\w-]+)+(?="\/>|<\/value>)/g;

/** A host reports options in an order of its own, which the facts do not keep. */
const inOrder = (options: string): string =>
  options
    .split(/^(?= *<option\b)/m)
    .sort()
    .join("");

function gistOf({ path, body = "" }: Call, operation: Operation): string {
  const own = operation.kind === "add-host" ? body : body.replace(ECHOES, "");
  const options = (text: string): string => inOrder(setsPower(operation) ? text.replace(FLAGS, "") : text);
  return `${/\?.*/s.exec(path)?.[0]}\n${own.replace(/ id="[^"]*"/g, withoutIds).replace(OPTIONS, options)}`;
}

const placeholdersIn = ({ path, body }: Call): string[] => `${path}\n${body}`.match(/\{[^{}"/\n]*\}/g) ?? [];

/** An id cannot be checked, but a name that stands in for one can. */
function namesAlike(stored: Call, derived: Call): boolean {
  const names = new Set(placeholdersIn(derived));
  return placeholdersIn(stored).every((name) => names.has(name));
}

/** The layout that the planner compared a call with: the last whole one, since it does not follow the smaller calls. */
function describedFrom({ place: { plan, earlier } }: Played): Layout | undefined {
  if (factOf(plan, "networks") === undefined) return undefined;
  return earlier.findLast((one) => one.kind === "set-networks")?.layout ?? observedLayout(plan);
}

/** The lists of fence agents that the facts allow. An agent with flags is spelled otherwise than one without. */
function possibleAgents({ place: { plan, before } }: Played): (readonly FenceAgent[] | undefined)[] {
  if (!plan.aspects.includes("fenceAgents")) return [undefined, []];
  const agents = before.agents.toSorted((a, b) => a.order - b.order);
  const flagged = (isFlagged: (place: number) => boolean): FenceAgent[] =>
    agents.map((agent, place) => (isFlagged(place) ? { ...agent, flags: [] } : agent));
  return [agents, flagged(() => true), flagged((place) => place === 0), flagged((place) => place > 0)];
}

/** Each call that the operation can be on a host with these facts, the likeliest first. */
function* spellings(played: Played, { apiVersion }: Replay, engines: readonly Capabilities[]): Generator<Call> {
  const dialect = apiVersion === 4 ? V4_DIALECT : v3Dialect();
  const { operation } = played.step;
  const guesses: Guess[] =
    "layout" in operation
      ? [played.place.before.layout, describedFrom(played)].map((layout) => ({ layout }))
      : possibleAgents(played).map((fenceAgents) => ({ fenceAgents }));
  for (const capabilities of engines) {
    for (const guess of guesses) {
      yield encode(operation, new Resolver(contextOf(played, guess, capabilities), apiVersion), dialect);
    }
  }
}

/**
 * The stored call where it is the operation's, and otherwise the operation's with placeholders for ids. Undefined when
 * the stored one goes somewhere else, which no release would have written.
 */
export function trueCall(played: Played, replay: Replay, engines: readonly Capabilities[]): Call | undefined {
  const { step } = played;
  const gist = gistOf(step, step.operation);
  let derived: Call | undefined;
  for (const call of spellings(played, replay, engines)) {
    if (routeOf(call) !== routeOf(step)) return undefined;
    if (gistOf(call, step.operation) === gist && namesAlike(step, call)) return step;
    derived ??= call;
  }
  return derived && { ...derived, body: derived.body?.replace("<port>0</port>", "<port>{port}</port>") };
}
