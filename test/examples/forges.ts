/** Stand-ins for GitHub and GitLab. Each runs a job's scripts from the pipeline files, and keeps its artifacts. */
import { appendFileSync, cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, join } from "node:path";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { parse } from "yaml";
import type { CliResult } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { environmentWith, HOSTFORM_SCRIPT, startScript } from "./shell.js";

export type Job = "plan" | "apply" | "drift";
type Variables = Readonly<Record<string, string>>;

export interface Forge {
  /** Runs the job in `cwd`, a fresh clone. `variables` are those of the repository and of the job's environment. */
  run(job: Job, cwd: string, variables: (environment: string) => Variables): Promise<CliResult>;
}

/** What the forge remembers of one request: its artifacts, the file `comment`, and when things happened. */
export class Request {
  readonly folder = folderWith();
  plan: { readonly passed: boolean; readonly at: string } | undefined;
  /** When each reviewer last approved. */
  readonly approvals = new Map<number, string>();
  mergedAt: string | null = null;
  #minutes = 0;

  path = (name: string): string => join(this.folder, name);
  has = (name: string): boolean => existsSync(this.path(name));
  read = (name: string): string => readFileSync(this.path(name), "utf8");

  /** Later at each call. */
  now = (): string => new Date(Date.UTC(2026, 0, 1, 0, ++this.#minutes)).toISOString();

  approve(reviewer = 1): void {
    this.approvals.set(reviewer, this.now());
  }

  merge(): void {
    this.mergedAt = this.now();
  }

  keep(cwd: string, artifact: string): void {
    if (existsSync(join(cwd, artifact))) cpSync(join(cwd, artifact), this.path(artifact), { recursive: true });
  }
}

const NPM = `test "$1 $2" = "install --prefix"
mkdir -p "$3/node_modules/.bin"
printf '#!/bin/sh\\n%s\\n' '${HOSTFORM_SCRIPT}' > "$3/node_modules/.bin/hostform"
chmod +x "$3/node_modules/.bin/hostform"`;

const ghFor = ({ folder }: Request): string => `test -n "$GH_TOKEN"
case "$*" in
  "pr comment 7 --body-file "*) cp "$5" "${folder}/comment" ;;
  "api repos/ops/infra/commits/merge-sha/pulls --paginate --jq .[]") cat "${folder}/pulls" ;;
  "api repos/ops/infra/pulls/7/reviews --paginate --jq .[]") cat "${folder}/reviews" ;;
  "api repos/ops/infra/actions/workflows/plan.yml/runs?event=pull_request&head_sha=head-sha "*) cat "${folder}/runs" ;;
  "api repos/ops/infra/actions/runs/42/artifacts?name=plan "*) cat "${folder}/artifacts" ;;
  "run download 42 --name plan --dir "*) cp -R "${folder}/plan" "$7" ;;
  *) exit 64 ;;
esac`;

/** Writes the lists as gh prints them after applying `--jq`. */
function prepareGhAnswers({ path, plan, approvals, mergedAt }: Request): void {
  const review = (id: number, state: string, submitted_at: string, commit_id = "head-sha"): object => ({
    user: { id },
    state,
    submitted_at,
    commit_id,
  });
  const longAgo = "2025-01-01T00:00:00Z";
  const lists = {
    pulls: [{ number: 7, head: { sha: "head-sha", ref: "topic" }, merged_at: mergedAt }],
    runs: [
      { id: 41, head_branch: "topic", conclusion: "success", run_started_at: longAgo },
      { id: 42, head_branch: "topic", conclusion: plan?.passed ? "success" : "failure", run_started_at: plan?.at },
      // Another request has the same commit, and its plan was posted there.
      { id: 43, head_branch: "copy", conclusion: "success", run_started_at: "2027-01-01T00:00:00Z" },
    ],
    artifacts: [{ created_at: plan?.at }],
    reviews: [
      review(8, "APPROVED", longAgo, "earlier-sha"),
      review(9, "DISMISSED", longAgo),
      ...[...approvals].flatMap(([id, at]) => [
        review(id, "APPROVED", longAgo),
        review(id, "APPROVED", at),
        review(id, "COMMENTED", at),
      ]),
    ],
  };
  for (const [name, items] of Object.entries(lists)) {
    writeFileSync(path(name), items.map((item) => `${JSON.stringify(item)}\n`).join(""));
  }
}

interface Step {
  readonly run?: string;
  readonly uses?: string;
  readonly if?: string;
  readonly env?: Variables;
  readonly with?: Variables;
}

export async function github(request: Request): Promise<Forge> {
  const base = environmentWith({ npm: NPM, gh: ghFor(request) });
  const context: Variables = { "github.token": "token", "github.event.pull_request.number": "7" };
  return {
    async run(job, cwd, variables) {
      prepareGhAnswers(request);
      const { environment, steps } = parse(readFileSync(join(cwd, `.github/workflows/${job}.yml`), "utf8")).jobs[job];
      const expand = (value: string): string =>
        value.replace(/\$\{\{ (?:(?:vars|secrets)\.(\w+)|(\S+)) \}\}/, (_, name, path) =>
          name ? (variables(environment)[name] ?? "") : (context[path] ?? ""),
        );
      const GITHUB_PATH = join(folderWith(), "path");
      appendFileSync(GITHUB_PATH, "");
      let result: CliResult = { code: 0, stdout: "", stderr: "" };
      for (const step of steps as Step[]) {
        if (result.code !== 0 && !step.if?.includes("!cancelled()")) continue;
        if (step.uses?.startsWith("actions/upload-artifact")) request.keep(cwd, step.with?.path ?? "");
        if (!step.run) continue;
        if (step.run.includes("${{")) throw new Error(`An expression is pasted into a shell: ${step.run}`);
        const env = {
          ...base,
          ...Object.fromEntries(Object.entries(step.env ?? {}).map(([name, value]) => [name, expand(value)])),
          PATH: readFileSync(GITHUB_PATH, "utf8").replaceAll("\n", delimiter) + base.PATH,
          GITHUB_PATH,
          GITHUB_REPOSITORY: "ops/infra",
          GITHUB_SHA: "merge-sha",
        };
        result = await startScript(step.run, { cwd, env }).finished;
      }
      return result;
    },
  };
}

function gitlabAnswer(request: Request, call: string, body: string): string | undefined {
  if (call === "POST merge_requests/7/notes") {
    writeFileSync(request.path("comment"), new URLSearchParams(body).get("body") ?? "");
    return "{}";
  }
  const artifact = /^GET jobs\/42\/artifacts\/(.+)/.exec(call)?.[1];
  if (artifact) return request.has(artifact) ? request.read(artifact) : undefined;
  const { plan, approvals, mergedAt } = request;
  const lists: Readonly<Record<string, object>> = {
    "GET repository/commits/merge-sha/merge_requests": [
      { iid: 7, state: mergedAt ? "merged" : "opened", merged_at: mergedAt },
    ],
    "GET merge_requests/7/pipelines": [{ id: 21 }, { id: 20 }],
    "GET merge_requests/7/approvals": { approved_by: [...approvals.values()].map((at) => ({ approved_at: at })) },
    "GET pipelines/21/jobs": [
      { id: 42, name: "plan", status: plan?.passed ? "success" : "failed", finished_at: plan?.at },
    ],
  };
  return JSON.stringify(lists[call]);
}

export async function gitlab(request: Request): Promise<Forge> {
  const server = createServer(async (incoming, response) => {
    const call = `${incoming.method} ${incoming.url?.replace("/projects/3/", "")}`;
    const body = await text(incoming);
    const answer = incoming.headers.authorization === "Bearer token" ? gitlabAnswer(request, call, body) : undefined;
    response.writeHead(answer === undefined ? 404 : 200).end(answer);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const base = {
    ...environmentWith({ npm: NPM }),
    CI_API_V4_URL: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    CI_PROJECT_ID: "3",
    CI_MERGE_REQUEST_IID: "7",
    CI_COMMIT_SHA: "merge-sha",
    CI_DEFAULT_BRANCH: "main",
    GITLAB_TOKEN: "token",
  };
  return {
    async run(job, cwd, variables) {
      const pipeline = parse(readFileSync(join(cwd, ".gitlab-ci.yml"), "utf8"));
      const { environment, script, artifacts = {} } = pipeline[job];
      const env = { ...base, ...variables(environment.name ?? environment) };
      const result = await startScript([...pipeline.default.before_script, ...script].join("\n"), { cwd, env })
        .finished;
      if (result.code === 0 || artifacts.when === "always") {
        for (const path of artifacts.paths ?? Object.values(artifacts.reports ?? {})) request.keep(cwd, path);
      }
      return result;
    },
  };
}
