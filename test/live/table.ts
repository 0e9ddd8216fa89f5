export interface Row {
  readonly host: string;
  readonly scenario: string;
  readonly result: "passed" | "failed" | "skipped";
  readonly reason?: string;
}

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
