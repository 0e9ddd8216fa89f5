#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { CommanderError } from "commander";
import { EXIT } from "./command.js";
import { flushStreams, guardStreams } from "./output.js";
import { createProgram } from "./program.js";
import { refuseSingleDashFlags } from "./single-dash.js";

// React otherwise loads its development build, which keeps a record of every render of a live view.
process.env.NODE_ENV = "production";

// V8 otherwise lets the garbage of 4,000 hosts grow past 512 MB, four times what is in use.
setFlagsFromString("--heap-growing-percent=100");

guardStreams();
try {
  const program = createProgram((name) => process.argv.includes(name));
  refuseSingleDashFlags(program, process.argv.slice(2));
  await program.parseAsync();
} catch (error) {
  // Commander has printed the help or the usage error already.
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode;
}
// An interrupted command may have requests in flight, which must not keep the process alive.
process.exit((await flushStreams()) ? process.exitCode : EXIT.error);
