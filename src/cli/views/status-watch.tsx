import { setTimeout as sleep } from "node:timers/promises";
import type { ReactElement } from "react";
import { HostformError } from "../../model/diagnostic.js";
import type { StatusReport } from "../../model/status.js";
import { line, paragraphs, renderRows, type TextOptions } from "../../report/lines.js";
import { type StatusDetail, watchedStatusLines } from "../../report/status.js";
import { unlessAborted, whenAborted } from "../interruption.js";
import { heightOf, LiveRows, mount } from "./screen.js";

interface Reading {
  readonly report: StatusReport;
  /** The time of day of the report. */
  readonly at: string;
  /** Why there is no newer one. */
  readonly failure?: string;
}

interface StatusWatchProps extends Reading {
  readonly style: TextOptions & StatusDetail;
  readonly height: number;
}

export function StatusWatch({ report, at, failure, style, height }: StatusWatchProps): ReactElement {
  const warning = failure === undefined ? [] : [line("", `Out of date: ${failure}`, "bad")];
  const footer = line("", `Read at ${at}. Ctrl-C quits.`, "faint");
  const lines = paragraphs([[...warning, ...watchedStatusLines(report, style)], [footer]]);
  return <LiveRows rows={renderRows(lines, style)} height={height} />;
}

interface WatchOptions {
  readonly stream: NodeJS.WriteStream;
  readonly style: StatusWatchProps["style"];
  readonly intervalMs: number;
  readonly signal: AbortSignal;
}

/** Reads and redraws until the signal fires. Only the first read must succeed: an engine may restart meanwhile. */
export async function watchStatus(read: () => Promise<StatusReport>, options: WatchOptions): Promise<void> {
  const { stream, style, intervalMs, signal } = options;
  const take = async (): Promise<Reading> => ({ report: await read(), at: new Date().toTimeString().slice(0, 8) });
  const view = (shown: Reading): ReactElement => <StatusWatch {...shown} style={style} height={heightOf(stream)} />;

  let reading = await unlessAborted(signal, take());
  const screen = mount(view(reading), stream);
  const keepReading = async (): Promise<void> => {
    while (!signal.aborted) {
      await sleep(intervalMs);
      reading = await take().catch((error: unknown) => {
        if (!(error instanceof HostformError)) throw error;
        return { ...reading, failure: error.message };
      });
      screen.rerender(view(reading));
    }
  };
  await Promise.race([keepReading(), whenAborted(signal)]).finally(() => screen.unmount());
}
