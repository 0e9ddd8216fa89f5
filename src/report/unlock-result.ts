import { describeScope, lockScope, type UnlockResult } from "../model/lock.js";
import { line, renderLines, type TextOptions } from "./lines.js";
import { warningLine } from "./progress.js";

export function formatUnlockResult(
  { removed }: UnlockResult,
  options: TextOptions = {},
  clusters: readonly string[] = [],
): string {
  const lines = removed.flatMap(({ holder, scope, uncheckedHosts }) => [
    line("", `Removed the lock of ${holder}, on ${describeScope(scope)}.`),
    ...uncheckedHosts.map((host) =>
      warningLine(`That run had not checked the links of ${host} yet. See "hostform status ${host}".`),
    ),
  ]);
  const none =
    clusters.length > 0 ? `No lock covers ${describeScope(lockScope(clusters))}.` : "The engine has no lock.";
  return renderLines(lines.length > 0 ? lines : [line("", none)], options);
}
