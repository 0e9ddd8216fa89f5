/** Text to documents. The parser's own messages quote the source, so only its error codes are used. */
import type { ErrorCode } from "yaml";
import type { Usage } from "../limits.js";
import { addProblem, type Problem } from "../problems.js";
import { buildTree } from "./build-tree.js";
import { Composition, type Explanation, Halt, type SyntaxMistake, UNFILLED_TEMPLATE } from "./compose-yaml.js";
import { foreignFile } from "./foreign-files.js";
import type { Source } from "./source.js";
import type { Node } from "./tree.js";

const QUOTE_IT = "Put the value in quotes if it is meant as text.";
const invalid = (message: string, hint: string): Explanation => ["invalid-yaml", message, hint];

const MISPLACED_KEY = invalid(
  "A key cannot start here.",
  'Check the indentation and colons of this line and the next, and quote a value that contains ": ".',
);
const TAB = invalid("A tab is used for indentation, which YAML forbids.", "Indent with spaces.");
const CONFLICT: Explanation = ["merge-conflict", "This is the marker of a merge conflict.", "Resolve the conflict."];
const UNEXPECTED = invalid("This is not valid YAML.", `Check the indentation, brackets and quotes. ${QUOTE_IT}`);

const EXPLANATIONS: Partial<Record<ErrorCode, Explanation>> = {
  TAB_AS_INDENT: TAB,
  BAD_INDENT: invalid(
    "The indentation is wrong here, or a bracket above is not closed.",
    "Keys of one mapping start in the same column, and each { and [ needs its } and ].",
  ),
  MISSING_CHAR: invalid(
    "A closing quote or bracket, a comma, a colon or a space is missing.",
    "Look at this line and those before it, and check that the file is not cut off.",
  ),
  BAD_DQ_ESCAPE: invalid("A backslash in double quotes starts an unknown escape.", "Use single quotes, or double it."),
  BAD_SCALAR_START: invalid("A value cannot start with this character.", QUOTE_IT),
  BLOCK_AS_IMPLICIT_KEY: MISPLACED_KEY,
  MULTILINE_IMPLICIT_KEY: MISPLACED_KEY,
};

type TextMistake = readonly [RegExp, Explanation];

/** Mistakes that the parser would misread, or describe badly. */
const TEXT_MISTAKES: readonly TextMistake[] = [
  [
    /[\u00A0\u2000-\u200B\u202F\u3000](?<=^[ \w."'-]+:.)/m,
    invalid("The colon is followed by a no-break space or another special space.", "Type an ordinary space."),
  ],
  [/^```/m, invalid("This is the fence of a Markdown code block.", "Remove this line and the closing one.")],
  [
    /^ *[\u00A0\u2000-\u200B\u202F\u3000]/m,
    invalid("This line is indented with a no-break space or another special space.", "Indent with ordinary spaces."),
  ],
  [/^(?:<{7}|>{7}) /m, CONFLICT],
];

/** Valid inside a value, so these count only once the parser has failed. */
const LIKELY_CAUSES: readonly TextMistake[] = [
  [/(?:<{7}|>{7}|={7}|\|{7})(?= |$)(?<=^ *.{7})/m, CONFLICT],
  [/(?:<%|[%$]\{)(?<=^ *..)|(?:@@?\w{1,80}@|%\w{1,80}%|%\{)(?<=[:-] +[@%][\w@%{]+)/m, UNFILLED_TEMPLATE],
  [/^ *\t[ \t]*[^\s#]/m, TAB],
];

/** Our own braces and brackets, which YAML takes for its own at the start of a value and inside `{ }`. */
const UNQUOTED = /(?:ddress: +[\w.-]{0,255}\{n(?:ame)?\})|[{,] *[\w.-]{1,255}\[\w{1,15}:\w/;
const NEEDS_QUOTES: Explanation = [
  "needs-quotes",
  "YAML reads these braces or brackets as a mapping or a list.",
  'Put the text in quotes, as in "{name}.example.com" or "gs[01:40]".',
];

function findMistake(source: Source, mistakes: readonly TextMistake[]): Problem | undefined {
  for (const [pattern, explanation] of mistakes) {
    const offset = source.text.search(pattern);
    if (offset >= 0) return problemAt(source, offset, explanation);
  }
  return undefined;
}

function problemAt(source: Source, offset: number, [code, message, hint]: Explanation): Problem {
  // A line with no key could be anything, such as a password on its own.
  const isStructure = /:(\s|$)|^\s*(?:- |[[\]{},\s]+$|[<>=|]{7}|```|\{[{%]|<%|%\{)/.test(source.excerpt(offset));
  if (!isStructure) source.hide(offset - source.position(offset).column + 1, offset + 1);
  return { code, at: { source, offset }, message, hint };
}

/** One slip upsets the parser for many lines, so each line and each kind of error counts once. */
function syntaxProblems(source: Source, errors: readonly SyntaxMistake[]): Problem[] {
  const cause = errors.length > 0 && findMistake(source, LIKELY_CAUSES);
  if (cause) return [cause];
  const seen = new Set<string | number>();
  const last = source.text.trimEnd().length - 1;
  return errors.flatMap(({ code, pos: [start] }) => {
    const offset = Math.max(0, Math.min(start, last));
    const { line } = source.position(offset);
    const repeated = seen.has(code) || seen.has(line);
    seen.add(code).add(line);
    if (repeated) return [];
    const explanation = UNQUOTED.test(source.excerpt(offset)) ? NEEDS_QUOTES : EXPLANATIONS[code];
    return problemAt(source, offset, explanation ?? UNEXPECTED);
  });
}

/** What is wrong with the text as a whole, before it is parsed. */
function textProblem(source: Source): Problem | undefined {
  const foreign = foreignFile(source.text);
  return foreign ? { at: { source, offset: 0 }, ...foreign } : findMistake(source, TEXT_MISTAKES);
}

/** The documents that have content, or undefined when the file cannot be understood. */
export function parseYaml(source: Source, problems: Problem[], usage: Usage): Node[] | undefined {
  const giveUp = (...causes: readonly Problem[]): undefined => {
    for (const cause of causes) addProblem(problems, cause);
  };
  const mistake = textProblem(source);
  if (mistake) return giveUp(mistake);

  const composition = new Composition(source.text, usage);
  const trees: Node[] = [];
  const treeProblems: Problem[] = [];
  try {
    for (const { contents } of composition.documents()) {
      if (composition.mistakes.length > 0) continue;
      const tree = buildTree(source, contents, treeProblems, usage);
      if (tree.kind !== "scalar" || tree.text !== null) trees.push(tree);
    }
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    return giveUp(problemAt(source, error.offset, error.explanation));
  }
  if (composition.mistakes.length > 0) return giveUp(...syntaxProblems(source, composition.mistakes));

  for (const problem of treeProblems) addProblem(problems, problem);
  if (trees.length > 0) return trees;
  const hint = 'Check that it was saved completely. A file that declares nothing says "version: 1".';
  problems.push({ code: "empty-file", at: { source, offset: 0 }, message: "The file is empty.", hint });
  return undefined;
}
