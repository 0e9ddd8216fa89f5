import { HostformError } from "../model/diagnostic.js";

/** npm and shells pass one Ctrl-C on to a process that has had it already. */
const ECHO_MS = 500;

export interface Interruption {
  /** SIGINT, SIGTERM or SIGHUP has asked the command to stop. */
  readonly requested: AbortSignal;
  /** Ctrl-C has been pressed again. */
  readonly insisted: AbortSignal;
}

/** From here on a signal does not end the process by itself. */
export function listenForInterruption(): Interruption {
  const requested = new AbortController();
  const insisted = new AbortController();
  let requestedAt: number | undefined;
  const onSignal = (signal: NodeJS.Signals): void => {
    requestedAt ??= performance.now();
    requested.abort();
    if (signal === "SIGINT" && performance.now() - requestedAt > ECHO_MS) insisted.abort();
  };
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, onSignal);
  return { requested: requested.signal, insisted: insisted.signal };
}

export const whenAborted = (signal: AbortSignal): Promise<void> =>
  new Promise((resolve) => {
    if (signal.aborted) resolve();
    else signal.addEventListener("abort", () => resolve(), { once: true });
  });

/** Gives up on `work` as soon as the signal fires. */
export function unlessAborted<T>(signal: AbortSignal, work: Promise<T>, hint = "Nothing was changed."): Promise<T> {
  const interrupted = whenAborted(signal).then((): never => {
    throw new HostformError({ code: "interrupted", message: "Interrupted.", hint });
  });
  return Promise.race([work, interrupted]);
}
