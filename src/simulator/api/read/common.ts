import type { Reference, Settings } from "../../core/model.js";
import { invalidValue } from "../../core/refusal.js";
import type { Element } from "../../xml/element.js";
import type { Call } from "../call.js";

export const referenceOf = (element: Element): Reference => ({ id: element.attributes.id, name: element.text("name") });

export function referenceAt(parent: Element, path: string): Reference | undefined {
  const element = parent.child(path);
  return element && referenceOf(element);
}

/** An attribute in v3 and a child in v4. The other version's spelling carries nothing. */
export const simpleValue = (call: Call, element: Element | undefined, name: string): string | undefined =>
  call.api === 3 ? element?.attributes[name] : element?.text(name);

function settingsOf(
  items: readonly Element[] | undefined,
  read: (item: Element, name: string) => string | undefined,
  missing = "",
): Settings | undefined {
  return (
    items &&
    Object.fromEntries(
      items.flatMap((item) =>
        read(item, "name") === undefined ? [] : [[read(item, "name"), read(item, "value") ?? missing]],
      ),
    )
  );
}

export const optionsAt = (call: Call, parent: Element, path: string, missing?: string): Settings | undefined =>
  settingsOf(parent.list(path, "option"), (item, name) => simpleValue(call, item, name), missing);

export const propertiesOf = (parent: Element): Settings | undefined =>
  settingsOf(parent.list("properties", "property"), (item, name) => item.text(name));

export function memberOf<T extends string>(
  text: string | undefined,
  members: readonly T[],
  type: string,
): T | undefined {
  const member = members.find((each) => each === text?.toLowerCase());
  if (text !== undefined && !member) throw invalidValue(text, type);
  return member;
}
