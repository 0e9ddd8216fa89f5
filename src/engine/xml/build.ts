type Scalar = string | number | boolean;
export type Attributes = Readonly<Record<string, Scalar | undefined>>;

export interface Node {
  readonly name: string;
  readonly attributes: Attributes;
  readonly content: string | readonly Node[];
}

/** `undefined` and `false` stand for an element that is left out. */
export type Child = Node | undefined | false;

const present = (children: readonly Child[]): Node[] => children.filter((child): child is Node => Boolean(child));

export const node = (name: string, children: readonly Child[] = [], attributes: Attributes = {}): Node => ({
  name,
  attributes,
  content: present(children),
});

/** Left out when there is no value. */
export const leaf = (name: string, value: Scalar | undefined, attributes: Attributes = {}): Child =>
  value !== undefined && { name, attributes, content: String(value) };

/** Left out when it would be empty, since engines read an empty element as "clear this". */
export const group = (name: string, children: readonly Child[]): Child =>
  children.some(Boolean) && node(name, children);

export const byId = (name: string, id: string): Node => node(name, [], { id });

export const byName = (element: string, name: string): Node => node(element, [leaf("name", name)]);

const ESCAPES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const escapeCharacter = (character: string): string => ESCAPES[character] ?? `&#${character.charCodeAt(0)};`;

/** Line breaks and tabs become references, because a parser normalises literal ones. */
export const escapeXml = (text: string): string => text.replace(/[&<>"\t\n\r]/g, escapeCharacter);

const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Calls `onUnfit` with the name of each element that holds a character which XML cannot carry. */
export function serialize({ name, attributes, content }: Node, onUnfit: (name: string) => void, indent = ""): string {
  const carry = (text: string): string =>
    escapeXml(text).replace(NOT_XML, () => {
      onUnfit(name);
      return "\ufffd";
    });
  const pairs = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const start = `${indent}<${name}${pairs.map(([key, value]) => ` ${key}="${carry(String(value))}"`).join("")}`;
  if (typeof content === "string") return `${start}>${carry(content)}</${name}>`;
  if (content.length === 0) return `${start}/>`;
  const children = content.map((child) => serialize(child, onUnfit, `${indent}  `));
  return [`${start}>`, ...children, `${indent}</${name}>`].join("\n");
}
