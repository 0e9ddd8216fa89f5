/** A read that few runs need, so it is made on demand and then shared. One that fails is made again. */
export class SharedRead<T> {
  readonly #read: () => Promise<T>;
  #result: Promise<T> | undefined;

  constructor(read: () => Promise<T>) {
    this.#read = read;
  }

  all(): Promise<T> {
    this.#result ??= this.#read().catch((error: unknown) => {
      this.forget();
      throw error;
    });
    return this.#result;
  }

  forget(): void {
    this.#result = undefined;
  }
}
