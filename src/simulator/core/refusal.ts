/** A request that ends in a `<fault>`. Host actions wrap it in the echoed action unless it is `bare`. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly reason: string,
    readonly detail: string,
    readonly bare = false,
  ) {
    super(detail);
  }
}

/** An unknown id in the URL: 404, with the container's HTML page up to 3.5 and with no body later. */
export class NotFound extends Error {}

/** An exception that the engine does not handle: 500, with the container's HTML page or a fault that says nothing. */
export class Crash extends Error {}

export interface Violation {
  readonly status: 400 | 409;
  readonly message: string;
}

export const refused = (status: number, message: string): Refusal =>
  new Refusal(status, "Operation Failed", `[${message}]`);

/** Several rules broken at once: all are named, and any 400 outranks a 409. */
export const refusedForAll = (violations: readonly Violation[]): Refusal =>
  refused(Math.min(...violations.map(({ status }) => status)), violations.map(({ message }) => message).join(", "));

export const entityNotFound = (what: string): Refusal =>
  new Refusal(404, "Operation Failed", `Entity not found: ${what}`, true);

export const incomplete = (type: string, missing: string, operation: string): Refusal =>
  new Refusal(400, "Incomplete parameters", `${type} [${missing}] required for ${operation}`, true);

export const invalidValue = (value: string, type: string): Refusal =>
  new Refusal(400, "Invalid value", `${value} is not a member of ${type}`, true);

export const hostLocked = (operation: string): Refusal =>
  refused(409, `Cannot ${operation}. Related operation is currently in progress. Please try again later.`);

export const validationCrash = (): Refusal => refused(500, "General command validation failure.");

export const internalError = (): Refusal => refused(400, "Internal Engine Error");

export const hostUnreachable = (): Refusal => refused(400, "Network error during communication with the Host.");

export function found<T>(value: T | undefined): T {
  if (value === undefined) throw new NotFound();
  return value;
}

export const immutableId = (): Refusal =>
  new Refusal(409, "Broken immutability constraint", "Attempt to set immutable field: id", true);
