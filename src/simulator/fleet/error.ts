/** A fleet description, or an edit of a host, that makes no sense. */
export class FleetError extends Error {
  override readonly name = "FleetError";
}

export function required<T>(value: T | undefined, problem: string): T {
  if (value === undefined) throw new FleetError(problem);
  return value;
}
