import type { UnlockResult } from "../model/lock.js";
import { line, renderLines, type TextOptions } from "./lines.js";
import { warningLine } from "./progress.js";

export function formatUnlockResult({ removed }: UnlockResult, options: TextOptions = {}): string {
  const lines = removed.flatMap(({ holder, uncheckedHosts }) => [
    line("", `Removed the lock of ${holder}.`),
    ...uncheckedHosts.map((host) =>
      warningLine(`That run had not checked the links of ${host} yet. See "hostform status ${host}".`),
    ),
  ]);
  return renderLines(lines.length > 0 ? lines : [line("", "The engine has no lock.")], options);
}
