import { resolve } from "node:path";
import { HostformError } from "../model/diagnostic.js";
import type { SecretReader } from "../model/secret.js";
import { MAX_SECRET_BYTES } from "./limits.js";
import { readText } from "./text/read-text.js";

function fromVariable(env: Record<string, string | undefined>, name: string): string {
  const value = Object.hasOwn(env, name) ? env[name] : undefined;
  if (value) return value;
  throw new HostformError({
    code: "missing-secret",
    message: `The environment variable ${name} is ${value === undefined ? "not set" : "empty"}.`,
    hint: "Set it to the secret that the configuration refers to.",
  });
}

function fromFile(cwd: string, path: string): string {
  const value = readText(resolve(cwd, path), path, MAX_SECRET_BYTES).replace(/(?<![\r\n])[\r\n]+$/, "");
  if (value !== "" && !/[\r\n]/.test(value)) return value;
  throw new HostformError({
    code: "invalid-secret",
    message: `The secret file ${path} ${value === "" ? "is empty" : "has more than one line"}.`,
    hint: "It should hold the secret and nothing else.",
  });
}

/** Reads a secret when it is first asked for, and once only, since its file may be a pipe. */
export function secretReader(
  env: Record<string, string | undefined> = process.env,
  cwd: string = process.cwd(),
): SecretReader {
  const files = new Map<string, string>();
  return (ref) => {
    if ("env" in ref) return fromVariable(env, ref.env);
    const value = files.get(ref.file) ?? fromFile(cwd, ref.file);
    files.set(ref.file, value);
    return value;
  };
}
