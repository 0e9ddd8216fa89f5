import type { Element } from "../xml/parse.js";

/** The networks of every data center. Few runs need them, so they are read on demand and then shared. */
export class NetworkCatalog {
  readonly #read: () => Promise<Element[]>;
  #networks: Promise<Element[]> | undefined;

  constructor(read: () => Promise<Element[]>) {
    this.#read = read;
  }

  all(): Promise<Element[]> {
    this.#networks ??= this.#read().catch((error: unknown) => {
      this.forget();
      throw error;
    });
    return this.#networks;
  }

  forget(): void {
    this.#networks = undefined;
  }
}
