/**
 * The events that an edit of each field leaves. The engine links no network, profile or pool to its events, and API v3
 * names nothing that is gone, so most are found by their text. The patterns fit the texts of 3.4 to 4.5.
 */
import type { Definition } from "../model/definitions/plan.js";
import type { Difference, Topic } from "../model/drift.js";
import type { LoggedEvent } from "../model/event-log.js";

export interface Search {
  readonly topic: Topic;
  /** Empty where the engine logs nothing, or hostform does not know what it logs. */
  readonly codes: readonly number[];
  readonly fits: (event: LoggedEvent) => boolean;
}

/** A pattern in which the names stand for themselves. */
function text(parts: TemplateStringsArray, ...names: readonly string[]): Search["fits"] {
  const escaped = names.map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  const pattern = new RegExp(String.raw(parts, ...escaped));
  return ({ description }) => pattern.test(description);
}

const search = (topic: Topic, codes: readonly number[], fits: Search["fits"]): Search => ({ topic, codes, fits });

const nothingFor = (topic: Topic): Search => search(topic, [], () => false);

const permissionsOf = (type: string, name: string): Search =>
  search("permissions", [850, 852], text`^User/Group .* (on ${type} ${name},|from ${type} ${name}) by `);

/** Only the tags that differ count, so the markers of hostform's own runs do not. */
function tagsOf(host: string, { declared, live }: Difference): Search {
  const wanted = [declared ?? []].flat();
  const present = [live ?? []].flat();
  const differing = [...wanted, ...present].filter((tag) => wanted.includes(tag) !== present.includes(tag));
  const patterns = differing.map((tag) => text`^Tag ${tag} was \w+ \w+ Host\(s\) (.*, ?)?${host}(,.*)? by `);
  return search("tags", [442, 444], (event) => patterns.some((fits) => fits(event)));
}

/** `id` is undefined for a host that is missing. */
export function searchesForHost(name: string, id: string | undefined, difference: Difference): Search[] {
  const isOwn = ({ hostId }: LoggedEvent): boolean => id !== undefined && hostId === id;
  const lastApply = search("apply", [9801, 9802], (event) => event.byHostform && isOwn(event));
  const [section, key] = difference.field.split(".");
  switch (section) {
    case "host":
      return [id ? search("addition", [42], isOwn) : search("removal", [44], text`^Host ${name} was removed by `)];
    case "status":
      return [search("state", [16, 600, 620, 10453, 10454], isOwn)];
    case "hostedEngine":
      return [search("installation", [504], isOwn)];
    case "unfinished":
      return [lastApply];
    case "tags":
      return [tagsOf(name, difference)];
    case "permissions":
      return [permissionsOf("Host", name)];
    case "bonds":
    case "networks":
    case "labels":
    case "interfaces":
    case "nameServers":
    case "defaultRoute":
    case "defaultGateway":
      return [nothingFor("wiring"), search("save", [1104], isOwn), lastApply];
    default:
      return [key === "agents" ? nothingFor("fence-agents") : search("settings", [42, 43], isOwn)];
  }
}

/** The codes of an addition, of edits and of a removal, and the text that they share. */
interface Lifetime {
  readonly added: number;
  readonly edited: readonly number[];
  readonly removed: number;
  readonly fits: Search["fits"];
}

function lifetimeOf({ kind, name, dataCenter = "" }: Definition): Lifetime | undefined {
  switch (kind) {
    case "macPool":
      return { added: 10700, edited: [10702], removed: 10704, fits: text`^MAC Pool '${name}' \(id=` };
    case "dataCenter":
      return { added: 950, edited: [952], removed: 954, fits: text`^Data Center ${name}(, Compatibility| was) ` };
    case "cluster":
      return { added: 809, edited: [811], removed: 813, fits: text`^(Host c|C)luster ${name} was ` };
    case "storageDomain":
      return { added: 956, edited: [958], removed: 960, fits: text`^Storage Domain ${name} was ` };
    case "network": {
      const fits = text`^(Finished (adding )?|Start )?Network ${name} (to|was added to|update on|was updated on|removal from|was removed from) Data Center: ${dataCenter}(;|$)`;
      // An edit is stored when it starts, even if it then fails on the hosts.
      return { added: 942, edited: [1114, 11141, 11143], removed: 944, fits };
    }
    default:
      return undefined;
  }
}

/** The parts of a definition that the engine keeps, and logs, as things of their own. */
function searchForPart({ kind, name, dataCenter = "" }: Definition, field: string): Search | undefined {
  switch (`${kind} ${field.split(".")[0]}`) {
    case "network label":
      return search("label", [1132, 1134], text`^Network ${name} was \w+( \S+)? in data-center ${dataCenter}\.$`);
    case "network vnicProfiles":
      return search("vnic-profiles", [1122, 1124, 1126], text` network ${name} in Data Center: ${dataCenter}\. \(`);
    case "cluster networks":
    case "cluster roles":
      return search("assignments", [946, 948, 1112], text` Cluster ${name}( updated\.)?$`);
    case "cluster permissions":
      return permissionsOf("Cluster", name);
    default:
      return undefined;
  }
}

export function searchesForDefinition(definition: Definition, { field, live }: Difference): Search[] {
  const part = searchForPart(definition, field);
  if (part) return [part];
  const lifetime = lifetimeOf(definition);
  if (!lifetime) return [nothingFor("settings")];
  const { added, edited, removed, fits } = lifetime;
  if (field !== definition.kind) return [search("settings", [added, ...edited], fits)];
  return [live === null ? search("removal", [removed], fits) : search("addition", [added], fits)];
}
