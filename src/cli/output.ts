/** Results go to stdout; progress, warnings and errors go to stderr. */
import { fstatSync, writeFileSync } from "node:fs";
import { formatJson } from "../report/inert-text.js";
import { type Line, line, renderLines, type TextOptions } from "../report/lines.js";
import { warningLine } from "../report/progress.js";

export type Format = "text" | "json" | "markdown" | "junit";

export interface OutputFlags {
  readonly format?: Format;
  readonly color?: boolean;
}

type Renderer = (style: TextOptions) => string;
/** JSON needs none: it is the result as it stands. */
type Renderers = { readonly text: Renderer } & { readonly [Name in "markdown" | "junit"]?: Renderer };

const isSet = (value: string | undefined): boolean => !["", "0", "false", undefined].includes(value);

/** CI systems often give a job a terminal that nobody is looking at. */
export const canAnimate = (stream: NodeJS.WriteStream): boolean =>
  stream.isTTY === true && process.env.TERM !== "dumb" && !isSet(process.env.CI);

export class Output {
  readonly format: Format;
  readonly #colorAllowed: boolean;
  #basis: string | undefined;

  constructor({ format = "text", color = true }: OutputFlags) {
    this.format = format;
    this.#colorAllowed = color && !process.env.NO_COLOR;
  }

  /** Nothing is wrapped in a pipe, so that each message stays on one line for grep. */
  styleOf(stream: NodeJS.WriteStream): TextOptions {
    const showsColor = isSet(process.env.FORCE_COLOR) || (stream.isTTY === true && process.env.TERM !== "dumb");
    return { color: this.#colorAllowed && showsColor, width: stream.columns || undefined };
  }

  print(text: string): void {
    process.stdout.write(text);
  }

  result(data: unknown, renderers: Renderers): void {
    if (this.format === "json") this.print(formatJson(data));
    else this.print((renderers[this.format] ?? renderers.text)(this.styleOf(process.stdout)));
    if (this.format === "markdown" && this.#basis) this.print(`\n${this.#basis}\n`);
  }

  /** Says what the result rests on. Whoever reads a review comment does not see stderr, so that ends with it too. */
  stateBasis(sentence: string): void {
    this.#basis = sentence;
    this.say(line("", sentence));
  }

  log(render: Renderer): void {
    process.stderr.write(render(this.styleOf(process.stderr)));
  }

  say(...lines: readonly Line[]): void {
    this.log((style) => renderLines(lines, style));
  }

  warn(message: string): void {
    this.say(warningLine(message));
  }
}

let lostOutput: Error | undefined;

/** Node writes each chunk to a file once, and ignores a short write. Writing the rest brings out the error. */
function writeWhole(chunk: Buffer, _encoding: string, done: (error?: Error) => void): void {
  try {
    writeFileSync(process.stdout.fd, chunk);
  } catch (error) {
    done(error as Error);
    return;
  }
  done();
}

/** A reader that goes away, such as `head`, is no error, and must never stop an apply halfway. */
export function guardStreams(): void {
  if (fstatSync(process.stdout.fd).isFile()) process.stdout._write = writeWhole;
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") lostOutput ??= error;
  });
}

const flush = (stream: NodeJS.WriteStream, last: string): Promise<void> =>
  new Promise((resolve) => stream.write(last, () => setImmediate(resolve)));

/** False when a result could not be written, as on a full disk. */
export async function flushStreams(): Promise<boolean> {
  await flush(process.stdout, "");
  await flush(process.stderr, lostOutput ? `Error: Cannot write the output: ${lostOutput.message}\n` : "");
  return lostOutput === undefined;
}
