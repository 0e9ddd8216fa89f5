/** The commands that need no engine, in turns with a Node that does nothing. */
import { CLI } from "../support/cli.js";
import { profileFileOf } from "./fleet.js";
import { median, repeat, timeNode } from "./measure.js";
import type { Workspace } from "./workspace.js";

export const SMALL_FILE_HOSTS = 3;

export interface StartupFigures {
  readonly runs: number;
  readonly nodeMs: number;
  readonly helpMs: number;
  readonly validateMs: number;
}

export async function measureStartup(workspace: Workspace, times: number): Promise<StartupFigures> {
  const file = await workspace.write("small.yaml", profileFileOf(SMALL_FILE_HOSTS));
  const round = async () => ({
    node: await timeNode(["-e", "0"]),
    help: await timeNode([CLI, "--help"]),
    validate: await timeNode([CLI, "validate", "--file", file]),
  });
  await round();
  const rounds = await repeat(times, round);
  return {
    runs: times,
    nodeMs: median(rounds.map(({ node }) => node.wallMs)),
    helpMs: median(rounds.map(({ help }) => help.wallMs)),
    validateMs: median(rounds.map(({ validate }) => validate.wallMs)),
  };
}
