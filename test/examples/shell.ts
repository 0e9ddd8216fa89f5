/** Runs scripts as a user or a CI job would, with the built CLI on the path as `hostform`. */
import { writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { stoppedAfterTest } from "../cli/setting.js";
import { CLI, type CliOptions, type RunningCli, startProcess } from "../support/cli.js";
import { folderWith } from "../support/folder.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const HOSTFORM_SCRIPT = `exec node "${CLI}" "$@"`;

/** Variables for a shell in which each of `commands` is a script of that name, and git needs no configuration. */
export function environmentWith(commands: Readonly<Record<string, string>>): Record<string, string> {
  const bin = folderWith();
  for (const [name, script] of Object.entries(commands)) {
    writeFileSync(join(bin, name), `#!/bin/sh\nset -e\n${script}\n`, { mode: 0o755 });
  }
  return {
    PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter),
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_AUTHOR_NAME: "Test",
    GIT_AUTHOR_EMAIL: "test@example.com",
    GIT_COMMITTER_NAME: "Test",
    GIT_COMMITTER_EMAIL: "test@example.com",
  };
}

/** Stops at the first command that fails. */
export function startScript(script: string, options: CliOptions): RunningCli {
  const running = stoppedAfterTest(startProcess("bash", ["--norc", "-ec", script], options));
  running.child.stdin.end();
  return running;
}
