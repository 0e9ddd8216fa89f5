import { type LoggedRequest, matches, type RequestFilter } from "./requests.js";

/**
 * `drop-before`, `unavailable` (503), `busy` (409), `hang` and a reply of your own keep the request from being executed.
 * `drop-after`, `unavailable-after`, `hang-after` and `truncate` (half the body, as a whole HTTP message) spoil its reply.
 * `fail-after` executes it and answers 400; after a network call the engine then keeps its old record.
 */
export type FaultEffect =
  | "drop-before"
  | "drop-after"
  | "unavailable"
  | "unavailable-after"
  | "busy"
  | "hang"
  | "hang-after"
  | "fail-after"
  | "truncate"
  | { readonly status: number; readonly body?: string; readonly headers?: Readonly<Record<string, string>> };

export interface Fault {
  readonly effect: FaultEffect;
  /** The default is every request. */
  readonly match?: RequestFilter;
  /** How many matching requests pass first. The default is none. */
  readonly skip?: number;
  /** How many requests it strikes. The default is one; `Infinity` means all. */
  readonly times?: number;
}

export interface InjectedFault {
  /** How many requests it has struck. */
  readonly hits: number;
  remove(): void;
}

/** Runs when a request has been executed. The reply waits for it. */
export type RequestHook = (request: LoggedRequest) => unknown;

export class Faults {
  readonly hooks = new Set<RequestHook>();
  private readonly active = new Set<{ readonly fault: Fault; seen: number; hits: number }>();

  inject(fault: Fault): InjectedFault {
    const state = { fault, seen: 0, hits: 0 };
    this.active.add(state);
    return {
      get hits() {
        return state.hits;
      },
      remove: () => void this.active.delete(state),
    };
  }

  /** The oldest fault that is due wins. */
  effectFor(request: LoggedRequest): FaultEffect | undefined {
    const matching = [...this.active].filter(({ fault }) => matches(fault.match ?? {}, request));
    for (const state of matching) state.seen += 1;
    const due = matching.find(({ fault, seen, hits }) => seen > (fault.skip ?? 0) && hits < (fault.times ?? 1));
    if (due) due.hits += 1;
    return due?.fault.effect;
  }
}
