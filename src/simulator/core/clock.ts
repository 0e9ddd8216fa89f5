/** More steps than any transition has. A host that retries for ever is left retrying. */
const SETTLE_ROUNDS = 24;

/** Every timer of one simulator, so that closing it leaves none behind. */
export class Clock {
  private readonly pending = new Map<NodeJS.Timeout, () => void>();
  private stopped = false;

  constructor(readonly transitionMs: number) {}

  after(milliseconds: number, step: () => void): void {
    if (this.stopped) return;
    const timer = setTimeout(() => this.fire(timer), milliseconds);
    this.pending.set(timer, step);
  }

  sleep(milliseconds: number = this.transitionMs): Promise<void> {
    return new Promise((resolve) => this.after(milliseconds, resolve));
  }

  /** Runs every pending step now, and the steps that those start. */
  async settle(): Promise<void> {
    for (let round = 0; round < SETTLE_ROUNDS && this.pending.size > 0; round += 1) {
      for (const timer of [...this.pending.keys()]) this.fire(timer);
      await new Promise(setImmediate);
    }
  }

  stop(): void {
    this.stopped = true;
    for (const timer of this.pending.keys()) clearTimeout(timer);
    this.pending.clear();
  }

  private fire(timer: NodeJS.Timeout): void {
    const step = this.pending.get(timer);
    clearTimeout(timer);
    this.pending.delete(timer);
    step?.();
  }
}
