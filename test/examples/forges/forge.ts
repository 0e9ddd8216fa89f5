/** What the stand-ins for GitHub and GitLab have in common. Each runs the pipeline files, and keeps their artifacts. */
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import type { CliResult } from "../../support/cli.js";
import { folderWith } from "../../support/folder.js";
import { HOSTFORM_SCRIPT } from "../shell.js";

export type Variables = Readonly<Record<string, string>>;

export type Trigger = "request" | "push" | "schedule" | { readonly operation: string; readonly hosts: string };

/** A workflow run on GitHub, or a job on GitLab. */
export interface Run {
  readonly id: number;
  readonly name: string;
  readonly trigger: Trigger;
  readonly commit: string;
  readonly at: string;
  readonly artifacts: string;
  passed: boolean;
}

export interface Forge {
  /** The result of each job or step that ran, by its name in ci/jobs.sh. With `last`, nothing runs after that one. */
  start(trigger: Trigger, last?: string): Promise<Record<string, CliResult>>;
  /** Applies the maintenance that was planned last. */
  confirmMaintenance(): Promise<Record<string, CliResult>>;
}

export interface Repository {
  clone(): Promise<{ cwd: string; commit: string }>;
  /** Every job gets these. */
  readonly variables: Variables;
  /** Only a protected job gets these. */
  readonly secrets: Variables;
}

/** What the forge remembers: its runs, one request under review, and the requests that the pipeline opened. */
export class Records {
  readonly runs: Run[] = [];
  comment = "";
  /** When each reviewer last approved. */
  readonly approvals = new Map<number, string>();
  mergedAt: string | null = null;
  readonly proposals: { branch: string; body: string }[] = [];
  #minutes = 0;

  /** Later at each call. */
  now = (): string => new Date(Date.UTC(2026, 0, 1, 0, ++this.#minutes)).toISOString();

  approve(reviewer = 1): void {
    this.approvals.set(reviewer, this.now());
  }

  merge(): void {
    this.mergedAt = this.now();
  }

  addRun(name: string, trigger: Trigger, commit: string): Run {
    const run = {
      id: 100 + this.runs.length,
      name,
      trigger,
      commit,
      at: this.now(),
      artifacts: folderWith(),
      passed: true,
    };
    this.runs.push(run);
    return run;
  }

  lastWith = (artifact: string): Run | undefined => this.runs.findLast((run) => has(run, artifact));
}

export const has = ({ artifacts }: Run, artifact: string): boolean => existsSync(join(artifacts, artifact));

export function keep({ artifacts }: Run, cwd: string, path: string): void {
  if (existsSync(join(cwd, path))) cpSync(join(cwd, path), join(artifacts, path), { recursive: true });
}

/** The conditions of both systems are JavaScript, once their names have been replaced by values. */
export const evaluate = (expression: string): unknown => new Function(`return ${expression}`)();

export const NPM = `test "$1 $2" = "install --prefix"
mkdir -p "$3/node_modules/.bin"
printf '#!/bin/sh\\n%s\\n' '${HOSTFORM_SCRIPT}' > "$3/node_modules/.bin/hostform"
chmod +x "$3/node_modules/.bin/hostform"`;
