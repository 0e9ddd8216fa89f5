import { Box, type Instance, render, Text } from "ink";
import type { ReactElement } from "react";
import { count } from "../../report/wording.js";

interface RowsProps {
  /** Already inert and coloured. */
  readonly rows: readonly string[];
  /** The terminal's. Taller output could not be redrawn in place. */
  readonly height: number;
}

/** Rows that are redrawn. The last one is always shown; those that do not fit before it are counted. */
export function LiveRows({ rows, height }: RowsProps): ReactElement {
  const room = Math.max(3, height - 1);
  const shown =
    rows.length <= room
      ? rows
      : [...rows.slice(0, room - 2), `... ${count(rows.length - room + 1, "more line")}`, ...rows.slice(-1)];
  return (
    <Box flexDirection="column">
      {shown.map((row, place) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a row of the screen has no identity but its place
        <Text key={place} wrap="truncate-end">
          {row || " "}
        </Text>
      ))}
    </Box>
  );
}

export const heightOf = (stream: NodeJS.WriteStream): number => stream.rows || 24;

/** Input is left alone, so that Ctrl-C stays a signal. */
export const mount = (view: ReactElement, stream: NodeJS.WriteStream): Instance =>
  render(view, { stdout: stream, exitOnCtrlC: false, patchConsole: false });
