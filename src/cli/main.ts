#!/usr/bin/env node
import { CommanderError } from "commander";
import { EXIT } from "./command.js";
import { flushStreams, guardStreams } from "./output.js";
import { createProgram } from "./program.js";

guardStreams();
try {
  await createProgram((name) => process.argv.includes(name)).parseAsync();
} catch (error) {
  // Commander has printed the help or the usage error already.
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode;
}
// An interrupted command may have requests in flight, which must not keep the process alive.
process.exit((await flushStreams()) ? process.exitCode : EXIT.error);
