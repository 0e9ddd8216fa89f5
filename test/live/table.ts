import { Skip } from "./bench.js";

export interface Row {
  readonly host: string;
  readonly scenario: string;
  readonly result: "passed" | "failed" | "skipped";
  readonly reason?: string;
}

export const PUT_BACK = "everything is as it was found";

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** `work` may give a remark on its success. */
export async function attempt(
  work: () => Promise<string | undefined>,
  signal?: AbortSignal,
): Promise<Pick<Row, "result" | "reason">> {
  try {
    return { result: "passed", reason: await work() };
  } catch (error) {
    if (signal?.aborted) return { result: "skipped", reason: "interrupted" };
    return { result: error instanceof Skip ? "skipped" : "failed", reason: messageOf(error) };
  }
}

export const putBackRow = (host: string, left: readonly string[]): Row =>
  left.length > 0
    ? { host, scenario: PUT_BACK, result: "failed", reason: left.join("\n") }
    : { host, scenario: PUT_BACK, result: "passed" };

/** Reasons stand on lines of their own, since an engine's can be long. */
export function formatTable(rows: readonly Row[]): string {
  const hostWidth = Math.max("Host".length, ...rows.map(({ host }) => host.length));
  const line = (result: string, host: string, rest: string): string =>
    `${result.padEnd(7)}  ${host.padEnd(hostWidth)}  ${rest}`;
  const totals = ["passed", "failed", "skipped"].map(
    (result) => `${rows.filter((row) => row.result === result).length} ${result}`,
  );
  return [
    line("Result", "Host", "Scenario"),
    ...rows.flatMap(({ result, host, scenario, reason }) => [
      line(result, host, scenario),
      ...(reason?.split("\n") ?? []).map((part) => line("", "", `  ${part}`)),
    ]),
    "",
    `${totals.join(", ")}.`,
  ].join("\n");
}
