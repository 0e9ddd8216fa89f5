import { Static, Text } from "ink";
import type { ReactElement } from "react";
import type { Plan } from "../../model/plan.js";
import { type Line, renderRows, type TextOptions } from "../../report/lines.js";
import type { Progress } from "../../report/progress.js";
import { RunBoard } from "../../report/run-board.js";
import { heightOf, LiveRows, mount } from "./screen.js";

const FRAME_MS = 100;

interface ApplyProgressProps {
  /** Printed once, and left on the screen. */
  readonly log: readonly Line[];
  readonly live: readonly Line[];
  readonly style: TextOptions;
  readonly height: number;
}

export function ApplyProgress({ log, live, style, height }: ApplyProgressProps): ReactElement {
  return (
    <>
      <Static items={[...log]}>
        {(entry, place) => <Text key={place}>{renderRows([entry], style).join("\n")}</Text>}
      </Static>
      <LiveRows rows={renderRows(live, style)} height={height} />
    </>
  );
}

/** Keeps a row for each host under way, below a log of what is done. */
export function showApplyProgress(plan: Plan, stream: NodeJS.WriteStream, style: TextOptions): Progress {
  const board = new RunBoard(plan);
  const view = (): ReactElement => (
    <ApplyProgress log={board.log} live={board.live(performance.now())} style={style} height={heightOf(stream)} />
  );
  const screen = mount(view(), stream);
  const frames = setInterval(() => screen.rerender(view()), FRAME_MS);
  return {
    onEvent: (event) => board.record(event, performance.now()),
    say: (message) => board.log.push(message),
    stop: () => {
      clearInterval(frames);
      screen.rerender(view());
      screen.unmount();
    },
  };
}
