#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { CommanderError } from "commander";
import { EXIT, reportFailure } from "./command.js";
import { flushStreams, guardStreams, Output } from "./output.js";
import { createProgram } from "./program.js";
import { findMisreadFlag } from "./single-dash.js";
import { UsageError, unknownFlag } from "./usage-error.js";

// React otherwise loads its development build, which keeps a record of every render of a live view.
process.env.NODE_ENV = "production";

// V8 otherwise lets the garbage of 4,000 hosts grow past 512 MB, four times what is in use.
setFlagsFromString("--heap-growing-percent=100");

guardStreams();
try {
  const program = createProgram();
  const misread = findMisreadFlag(program, process.argv.slice(2));
  if (misread) throw unknownFlag(...misread);
  await program.parseAsync();
} catch (error) {
  // Commander has not read the flags, or not all of them.
  const format = /(?:^| )--format[= ]json(?: |$)/.test(process.argv.join(" ")) ? "json" : "text";
  const output = new Output({ format, color: !process.argv.includes("--no-color") });
  process.exitCode = error instanceof CommanderError ? error.exitCode : reportFailure(error, output);
  if (error instanceof UsageError) output.log(() => `Run "${error.helpCommand}" for usage.\n`);
}
// An interrupted command may have requests in flight, which must not keep the process alive.
process.exit((await flushStreams()) ? process.exitCode : EXIT.error);
