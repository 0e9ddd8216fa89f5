/** As much of Markdown as the project's own pages use. */

export interface CodeBlock {
  readonly language: string;
  readonly text: string;
  readonly line: number;
}

const FENCED = /^( *)(`{3,})(\S*).*\n([\s\S]*?)^ *\2$/gm;

export function codeBlocksOf(page: string): CodeBlock[] {
  return [...page.matchAll(FENCED)].map(({ 1: indent = "", 3: language = "", 4: body = "", index }) => ({
    language,
    text: body.replace(new RegExp(`^${indent}`, "gm"), ""),
    line: page.slice(0, index).split("\n").length,
  }));
}

const proseOf = (page: string): string => page.replace(FENCED, "");

const CODE_SPAN = /`([^`]+)`/g;

/** In a table, a bar is escaped even inside a span. */
export const codeSpansOf = (page: string): string[] =>
  [...proseOf(page).matchAll(CODE_SPAN)].map(([, text = ""]) => text.replaceAll("\\|", "|").replace(/\s+/g, " "));

export function linksOf(page: string): string[] {
  const prose = proseOf(page).replace(CODE_SPAN, "code");
  return [...prose.matchAll(/\]\(([^)\s]+)\)/g)].map(([, target = ""]) => target);
}

/** The anchors that GitHub gives to the headings. */
export function anchorsOf(page: string): string[] {
  const slugs = [...proseOf(page).matchAll(/^#+ (.+)$/gm)].map(([, heading = ""]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}
