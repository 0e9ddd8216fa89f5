const WORKERS = 2;

/** The engine works on two requests at a time, first come first served. Only the times are kept, so no CPU is used. */
export class Workers {
  private readonly freeAt: number[] = Array(WORKERS).fill(0);

  /** Books a request, and says when it will be done. */
  book(arrivedAt: number, workMs: number): number {
    const earliest = Math.min(...this.freeAt);
    const doneAt = Math.max(arrivedAt, earliest) + workMs;
    this.freeAt[this.freeAt.indexOf(earliest)] = doneAt;
    return doneAt;
  }
}
