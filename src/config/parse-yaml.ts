/** Text to documents. The parser's own messages quote the source, so only its error codes are used. */
import { Composer, type CST, type ErrorCode, Lexer, Parser, type YAMLError } from "yaml";
import { buildTree } from "./build-tree.js";
import { MAX_NESTING } from "./limits.js";
import type { Problem } from "./problems.js";
import type { Source } from "./source.js";
import type { Node } from "./tree.js";

type Explanation = readonly [message: string, hint: string];

const QUOTE_IT = "Put the value in quotes if it is meant as text.";
const MISPLACED_KEY: Explanation = [
  "A key cannot start here.",
  'Check the indentation and colons of this line and the next, and quote a value that contains ": ".',
];
const TAB: Explanation = ["A tab is used for indentation, which YAML forbids.", "Indent with spaces."];
const UNEXPECTED: Explanation = ["This is not valid YAML.", `Check the indentation, brackets and quotes. ${QUOTE_IT}`];

const EXPLANATIONS: Partial<Record<ErrorCode, Explanation>> = {
  TAB_AS_INDENT: TAB,
  BAD_INDENT: [
    "The indentation is wrong here, or a bracket above is not closed.",
    "Keys of one mapping start in the same column, and each { and [ needs its } and ].",
  ],
  MISSING_CHAR: [
    "A closing quote or bracket, a comma, a colon or a space is missing.",
    "Look at this line and those before it, and check that the file is not cut off.",
  ],
  BAD_DQ_ESCAPE: ["A backslash in double quotes starts an unknown escape.", "Use single quotes, or double it."],
  BAD_SCALAR_START: ["A value cannot start with this character.", QUOTE_IT],
  BLOCK_AS_IMPLICIT_KEY: MISPLACED_KEY,
  MULTILINE_IMPLICIT_KEY: MISPLACED_KEY,
};

/** With the failsafe schema every scalar is text, whatever a `%YAML` line says. */
const OPTIONS = { schema: "failsafe", resolveKnownTags: false, uniqueKeys: false, merge: false } as const;

type TextMistake = readonly [RegExp, ...Explanation];

/** Mistakes that the parser would misread, or describe badly. */
const TEXT_MISTAKES: readonly TextMistake[] = [
  [
    /[\u00A0\u2000-\u200B\u202F\u3000](?<=^[ \w."'-]+:.)/m,
    "The colon is followed by a no-break space or another special space.",
    "Type an ordinary space.",
  ],
  [/^```/m, "This is the fence of a Markdown code block.", "Remove this line and the closing one."],
  [
    /^ *[\u00A0\u2000-\u200B\u202F\u3000]/m,
    "This line is indented with a no-break space or another special space.",
    "Indent with ordinary spaces.",
  ],
  [/^(?:<{7}|>{7}) /m, "This is the marker of a merge conflict.", "Resolve the conflict."],
];

/** Valid inside a value, so these count only once the parser has failed. */
const LIKELY_CAUSES: readonly TextMistake[] = [[/^ *\t[ \t]*[^\s#]/m, ...TAB]];

function findMistake(source: Source, mistakes: readonly TextMistake[]): Problem | undefined {
  for (const [pattern, message, hint] of mistakes) {
    const offset = source.text.search(pattern);
    if (offset >= 0) return problemAt(source, offset, [message, hint]);
  }
  return undefined;
}

function problemAt(source: Source, offset: number, [message, hint]: Explanation): Problem {
  // A line with no key could be anything, such as a password on its own.
  if (!/:(\s|$)/.test(source.excerpt(offset))) source.hide(offset - source.position(offset).column + 1, offset + 1);
  return { at: { source, offset }, message, hint };
}

/** One slip upsets the parser for many lines, so each line and each kind of error counts once. */
function syntaxProblems(source: Source, errors: readonly YAMLError[]): Problem[] {
  const cause = errors.length > 0 && findMistake(source, LIKELY_CAUSES);
  if (cause) return [cause];
  const seen = new Set<string | number>();
  return errors.flatMap(({ code, pos: [start] }) => {
    const offset = Math.max(0, Math.min(start, source.text.trimEnd().length - 1));
    const { line } = source.position(offset);
    const repeated = seen.has(code) || seen.has(line);
    seen.add(code).add(line);
    return repeated ? [] : [problemAt(source, offset, EXPLANATIONS[code] ?? UNEXPECTED)];
  });
}

/** Gives up as soon as the nesting passes the limit, before anything recurses over it. */
function tokensOf(source: Source, problems: Problem[]): CST.Token[] | undefined {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  for (const lexeme of new Lexer().lex(source.text)) {
    for (const token of parser.next(lexeme)) tokens.push(token);
    // The stack also holds the document and the scalar being read.
    if (parser.stack.length > MAX_NESTING + 2) {
      const message = `Values are nested more than ${MAX_NESTING} levels deep, which is the limit.`;
      problems.push({ at: { source, offset: parser.offset - 1 }, message });
      return undefined;
    }
  }
  return [...tokens, ...parser.end()];
}

/** The documents that have content, or undefined when the file cannot be understood. */
export function parseYaml(source: Source, problems: Problem[]): Node[] | undefined {
  const mistake = findMistake(source, TEXT_MISTAKES);
  if (mistake) {
    problems.push(mistake);
    return undefined;
  }
  const tokens = tokensOf(source, problems);
  if (!tokens) return undefined;
  const documents = [...new Composer(OPTIONS).compose(tokens, true, source.text.length)];
  const syntax = syntaxProblems(
    source,
    documents.flatMap((document) => document.errors),
  );
  for (const problem of syntax) problems.push(problem);
  if (syntax.length > 0) return undefined;

  const trees = documents
    .map((document) => buildTree(source, document.contents, problems))
    .filter((tree) => tree.kind !== "scalar" || tree.text !== null);
  if (trees.length > 0) return trees;
  const hint = 'Check that it was saved completely. A file that declares nothing says "version: 1".';
  problems.push({ at: { source, offset: 0 }, message: "The file is empty.", hint });
  return undefined;
}
