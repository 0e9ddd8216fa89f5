/** Settles which engine to talk to, and as whom: a flag wins, then the file, then an `OVIRT_*` variable. */
import { secretReader } from "../config/secrets.js";
import { endpointOf } from "../engine/endpoint.js";
import type { ConnectOptions } from "../engine/engine.js";
import type { EngineSettings } from "../model/desired.js";
import { HostformError } from "../model/diagnostic.js";
import type { SecretReader } from "../model/secret.js";
import type { EngineFlags } from "./flags.js";

const variable = (name: string): string | undefined => process.env[name] || undefined;

/** One reader for the whole run, since a secret's file may be a pipe that can be read only once. */
export const readSecret: SecretReader = secretReader();

/** The same for every spelling of one engine's URL. */
function engineAt(url: string): string {
  const { origin, enginePath } = endpointOf({ url, insecure: true });
  return origin.origin + enginePath.replace(/\/ovirt-engine$/, "");
}

function urlOf(flags: EngineFlags, file: EngineSettings): string {
  if (flags.url) return flags.url;
  const fromEnvironment = variable("OVIRT_URL");
  if (file.url && fromEnvironment && engineAt(file.url) !== engineAt(fromEnvironment)) {
    throw new HostformError({
      code: "conflicting-engines",
      message: `The file and OVIRT_URL name different engines: ${engineAt(file.url)} and ${engineAt(fromEnvironment)}.`,
      hint: "Unset OVIRT_URL, or say which one you mean with --url.",
    });
  }
  const url = file.url ?? fromEnvironment;
  if (url) return url;
  throw new HostformError({
    code: "no-engine",
    message: "No engine is named.",
    hint: "Pass --url, set OVIRT_URL, or write engine.url in the configuration.",
  });
}

/** With a snapshot, `OVIRT_URL` counts for nothing, but the files still say which engine they are for. */
export function refuseOtherEngine(ofSnapshot: string, { url }: EngineSettings = {}): void {
  if (!url || engineAt(url) === engineAt(ofSnapshot)) return;
  throw new HostformError({
    code: "conflicting-engines",
    message: `The file and the snapshot name different engines: ${engineAt(url)} and ${engineAt(ofSnapshot)}.`,
    hint: "Use a snapshot of the engine that the file names.",
  });
}

/** Both secrets come from one place, and a token gives way to `--username`, so that nobody logs in as someone else. */
function secretsOf(flags: EngineFlags, file: EngineSettings): Pick<ConnectOptions, "password" | "token"> {
  const { password, token } =
    file.password || file.token
      ? { password: file.password && readSecret(file.password), token: file.token && readSecret(file.token) }
      : { password: variable("OVIRT_PASSWORD"), token: variable("OVIRT_TOKEN") };
  return flags.username && password ? { password } : { password, token };
}

export function connectOptionsOf(flags: EngineFlags, file: EngineSettings = {}): ConnectOptions {
  return {
    url: urlOf(flags, file),
    username: flags.username ?? file.username ?? variable("OVIRT_USERNAME"),
    ...secretsOf(flags, file),
    caFile: flags.caFile ?? file.caFile ?? variable("OVIRT_CAFILE"),
    insecure: flags.insecure,
    apiVersion: flags.apiVersion ? ({ 3: 3, 4: 4 } as const)[flags.apiVersion] : file.apiVersion,
    networkCalls: file.networkCalls,
    concurrency: flags.parallelism,
    readTimeoutMs: flags.timeout,
  };
}
