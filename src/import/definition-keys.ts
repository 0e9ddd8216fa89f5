/** Finds the keys of a definition that changes are about, with the values that they had before those. */
import type { Fields } from "../config/checks/check-data.js";
import { networkKey } from "../config/merge/network-ranges.js";
import { ABSENT } from "../config/schema/file-format.js";
import { keyPath, rowsOf, type Values } from "../kinds/field.js";
import { kindOf } from "../kinds/index.js";
import type { Kind } from "../kinds/kind.js";
import { vnicProfile } from "../kinds/vnic-profile.js";
import { named } from "../model/compare.js";
import { ROLES, type Role } from "../model/definitions/desired.js";
import { hasRole } from "../model/definitions/find.js";
import type { Definition, DefinitionBefore } from "../model/definitions/plan.js";
import { fieldsOf, sortedFields, unlessEmpty } from "./draft.js";
import { absentAt, type Key, NO_KEY, type Obstacle, startsWith } from "./keys.js";
import { rowValue, type TableContext, tableFields, whyUnwritable } from "./table-fields.js";

type Path = readonly string[];

/** Where a file lists the definition. */
export function entryPath(definition: Definition): string[] {
  const { kind, name, dataCenter } = definition;
  const own = [kindOf(definition).section, name];
  return dataCenter === undefined || kind === "cluster" ? own : ["dataCenters", dataCenter, ...own];
}

/** Says that the definition does not exist. Below its entry, as every path here is. */
export function absenceKey(definition: Definition): Key {
  if (definition.kind === "cluster") return { path: ["state"], value: ABSENT };
  return kindOf(definition).removal ? absentAt() : { path: [], value: undefined };
}

/** Naming one of two holders would make the plan take the role from the other. */
function holderOf({ assignments = [] }: DefinitionBefore, role: Role): string | undefined {
  const [holder, ...others] = assignments.filter((network) => hasRole(network, role));
  return others.length === 0 ? holder?.name : undefined;
}

function profileSection(network: string, before: DefinitionBefore, context: TableContext): Fields | undefined {
  const { fields, vnicProfiles } = before;
  if (!vnicProfiles) return undefined;
  const entries = vnicProfiles.map(({ name, fields }) => [name, tableFields(vnicProfile, fields, context)] as const);
  // The engine gives a new VM network a profile of its name, unless the file names that profile.
  const lacksOwn = !named(vnicProfiles, network) && fields?.vm !== false;
  const others = entries.filter(([name, own]) => name !== network || own.size > 0);
  return unlessEmpty(sortedFields(lacksOwn ? [...others, [network, ABSENT]] : others));
}

/** The entry that makes the definition anew. `notes` gains what that leaves out. */
export function wholeEntry(definition: Definition, before: DefinitionBefore, notes: string[]): Fields {
  const context = { release: before.engine, notes };
  const assignments = before.assignments?.map(
    ({ name, required }) => [networkKey(name), fieldsOf({ required })] as const,
  );
  const roles = Object.fromEntries(ROLES.map((role) => [role, holderOf(before, role)]));
  // An engine that cannot choose the management network needs no word of it.
  if (roles.management === before.engine.managementName) delete roles.management;
  return fieldsOf({
    dataCenter: definition.kind === "cluster" ? definition.dataCenter : undefined,
    ...Object.fromEntries(tableFields(kindOf(definition), before.fields ?? {}, context)),
    vnicProfiles: profileSection(definition.name, before, context),
    networks: assignments && unlessEmpty(sortedFields(assignments)),
    roles: unlessEmpty(fieldsOf(roles)),
  });
}

function rowKey(kind: Kind, values: Values, path: Path, above: Path = []): Key | Obstacle {
  const key = Object.keys(kind.fields).find((one) => startsWith(path, keyPath(one)));
  if (key === undefined) return NO_KEY;
  const row = rowsOf(kind.fields, values).find((one) => one.key === key);
  const reason = row && whyUnwritable(row);
  if (reason) return { reason };
  return { path: [...above, ...keyPath(key)], value: row && rowValue(row), isPartial: row?.field.defaultsFrom && true };
}

function profileKey([section = "", name = "", ...below]: Path, before: DefinitionBefore): Key | Obstacle {
  const profile = named(before.vnicProfiles, name);
  if (!profile) return absentAt(section, name);
  if (below[0] !== "name") return rowKey(vnicProfile, profile.fields, below, [section, name]);
  const value = tableFields(vnicProfile, profile.fields, { release: before.engine, notes: [] });
  return { path: [section, name], value };
}

/** For a definition that existed. `path` is that of a change. */
export function definitionKey(path: Path, definition: Definition, before: DefinitionBefore): Key | Obstacle {
  const [section, name = ""] = path;
  if (before.vnicProfiles && section === vnicProfile.section) return profileKey(path, before);
  if (before.assignments && section === "networks") {
    const assignment = named(before.assignments, name);
    return assignment ? { path, value: assignment.required } : absentAt(section, name);
  }
  if (before.assignments && section === "roles") {
    const role = ROLES.find((one) => one === name);
    return { path, value: role && holderOf(before, role) };
  }
  return rowKey(kindOf(definition), before.fields ?? {}, path);
}
