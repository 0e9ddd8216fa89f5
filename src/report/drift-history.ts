/** Who and when, worded as what the engine logged and never as the cause of a difference. */
import type { History, Topic } from "../model/drift.js";
import type { LoggedEvent } from "../model/event-log.js";
import { type Line, line } from "./lines.js";

const TOPICS: Readonly<Record<Topic, string>> = {
  addition: "Its addition",
  removal: "Its removal",
  settings: "Last edit of its settings",
  state: "Last activation or maintenance",
  installation: "Last installation",
  tags: "Last change of these tags",
  permissions: "Last change of its permissions",
  "fence-agents": "Last change of its fence agents",
  wiring: "Last change of its bonds and networks",
  save: "Last save of its networks",
  apply: "Last apply that wrote to it",
  label: "Last change of its label",
  "vnic-profiles": "Last edit of one of its vNIC profiles",
  assignments: "Last change of its networks or their roles",
};

/** These only stand beside a change that is not logged, so they are left out when there is none to show. */
const BESIDE_WIRING: readonly Topic[] = ["save", "apply"];

const timeOf = (iso: string): string => iso.replace("T", " ").replace(/\.\d+Z$/, " UTC");

function describeEvent(topic: Topic, { time, user, byHostform, description }: LoggedEvent): string {
  if (topic === "apply") return `${timeOf(time)}. ${description.replace(/(?<=\.) .*/s, "")}`;
  const who = user === null ? "with no user named" : `by ${user}`;
  return `${timeOf(time)}, ${who}${byHostform ? ", through hostform" : ""}.`;
}

function whyUnknown({ unknown, searchedSince }: History): string {
  switch (unknown) {
    case "not-logged":
      return "the engine does not log it";
    case "snapshot":
      return "a snapshot holds no events";
    case "unreadable":
      return "the engine's events could not be read";
    default:
      return searchedSince
        ? `the engine's log has no such event since ${timeOf(searchedSince)}, and older ones were not read`
        : "the engine's log has no such event";
  }
}

export const historyLines = (history: readonly History[] = []): Line[] =>
  history
    .filter(({ topic, event }) => event || !BESIDE_WIRING.includes(topic))
    .map((entry) => {
      const { topic, event } = entry;
      const text = event ? describeEvent(topic, event) : `unknown, since ${whyUnknown(entry)}.`;
      return line("", `${TOPICS[topic]}: ${text}`, event ? undefined : "faint");
    });

export const EVENT_CAVEAT = "An event does not say which field changed, so the last one may not be the cause.";
