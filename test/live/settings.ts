import type { WalkSettings } from "./walk/walk.js";

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Login {
  readonly url: string;
  readonly username?: string;
  readonly password?: string;
  readonly token?: string;
  readonly caFile?: string;
}

export interface Settings {
  readonly login: Login;
  /** The only hosts that are written to. */
  readonly hosts: readonly string[];
  /** Only scenarios whose names hold this text are run. */
  readonly only?: string;
  /** Without this, no host leaves its cluster. */
  readonly walk?: WalkSettings;
}

function walkOf({ HOSTFORM_LIVE_STEPS: steps, HOSTFORM_LIVE_SEED: seed }: Environment): WalkSettings | undefined {
  if (!steps) return undefined;
  if (!/^\d+$/.test(steps)) throw new Error("HOSTFORM_LIVE_STEPS must be a number, such as 300.");
  return { steps: Number(steps), seed: seed || "1" };
}

export function settingsOf(env: Environment): Settings {
  const hosts = [...new Set(env.HOSTFORM_LIVE_HOSTS?.split(/[\s,]+/).filter(Boolean))];
  if (hosts.length === 0) {
    throw new Error("These tests rewire hosts. Set HOSTFORM_LIVE_HOSTS to the names of those that they may use.");
  }
  if (!env.OVIRT_URL) throw new Error("Set OVIRT_URL, and OVIRT_USERNAME and OVIRT_PASSWORD or OVIRT_TOKEN.");
  const login = {
    url: env.OVIRT_URL,
    username: env.OVIRT_USERNAME || undefined,
    password: env.OVIRT_PASSWORD || undefined,
    token: env.OVIRT_TOKEN || undefined,
    caFile: env.OVIRT_CAFILE || undefined,
  };
  return { login, hosts, only: env.HOSTFORM_LIVE_ONLY, walk: walkOf(env) };
}
