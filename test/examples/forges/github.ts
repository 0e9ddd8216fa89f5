import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import type { CliResult } from "../../support/cli.js";
import { folderWith } from "../../support/folder.js";
import { environmentWith, startScript } from "../shell.js";
import {
  evaluate,
  type Forge,
  has,
  keep,
  NPM,
  type Records,
  type Repository,
  type Run,
  type Trigger,
  type Variables,
} from "./forge.js";

const EVENTS: Variables = { request: "pull_request", push: "push", schedule: "schedule" };
const eventOf = (trigger: Trigger): string => EVENTS[String(trigger)] ?? "workflow_dispatch";

/** It answers from files in `folder`, and leaves there what it is sent. */
const ghIn = (folder: string): string => `test -n "$GH_TOKEN"
case "$*" in
  "api repos/ops/infra/git/matching-refs/heads/"*) git ls-remote origin "\${2##*/}" | sed 's/.*/{}/' ;;
  "api repos/ops/infra/"*) cat "${folder}/$(echo "\${2#repos/ops/infra/}" | tr / _)" ;;
  "run download "*) cp -R "$(cat "${folder}/run-$3")/$5" "$7" ;;
  "pr comment 7 --body-file -") cat > "${folder}/comment" ;;
  "pr create --base main --head "*) { echo "$6"; cat; } > "${folder}/proposal" ;;
  *) exit 64 ;;
esac`;

function reviewsOf({ approvals }: Records): object[] {
  const longAgo = "2025-01-01T00:00:00Z";
  const review = (id: number, state: string, submitted_at: string) => ({
    user: { id, type: "User" },
    state,
    submitted_at,
    commit_id: "head-sha",
  });
  return [
    { ...review(7, "APPROVED", "2027-01-01T00:00:00Z"), user: { id: 7, type: "Bot" } },
    { ...review(8, "APPROVED", longAgo), commit_id: "earlier-sha" },
    review(9, "DISMISSED", longAgo),
    ...[...approvals].flatMap(([id, at]) => [
      review(id, "APPROVED", longAgo),
      review(id, "APPROVED", at),
      review(id, "COMMENTED", at),
    ]),
  ];
}

const runOf = ({ id, trigger, commit, at, passed }: Run) => ({
  id,
  event: eventOf(trigger),
  head_branch: trigger === "request" ? "topic" : "main",
  head_sha: commit,
  repository_id: 1,
  head_repository_id: 1,
  conclusion: passed ? "success" : "failure",
  run_started_at: at,
});

/** Writes the lists as gh prints them after applying `--jq`. */
function prepareAnswers(folder: string, records: Records): void {
  const { runs, mergedAt } = records;
  const future = "2027-01-01T00:00:00Z";
  const lists: Record<string, object[]> = {
    "commits/merge-sha/pulls": [{ number: 7, head: { sha: "head-sha", ref: "topic" }, merged_at: mergedAt }],
    "pulls/7/reviews": reviewsOf(records),
    "actions/workflows/plan.yml/runs?event=pull_request&head_sha=head-sha": [
      ...runs.filter(({ name }) => name === "plan").map(runOf),
      // Another request has the same commit, and its plan was posted there.
      { id: 1, head_branch: "copy", conclusion: "success", run_started_at: future },
    ],
    "actions/artifacts?name=snapshot&per_page=100": [
      ...runs.filter((run) => has(run, "snapshot")).map((run) => ({ created_at: run.at, workflow_run: runOf(run) })),
      // A fork has a branch of that name too.
      { created_at: future, workflow_run: { id: 2, head_branch: "main", repository_id: 1, head_repository_id: 2 } },
    ],
  };
  for (const run of runs) {
    lists[`actions/runs/${run.id}`] = [runOf(run)];
    lists[`actions/runs/${run.id}/artifacts?name=plan`] = [{ created_at: run.at }];
    writeFileSync(join(folder, `run-${run.id}`), run.artifacts);
  }
  for (const [path, items] of Object.entries(lists)) {
    writeFileSync(join(folder, path.replaceAll("/", "_")), items.map((item) => `${JSON.stringify(item)}\n`).join(""));
  }
}

function collectSent(folder: string, records: Records): void {
  const comment = join(folder, "comment");
  if (existsSync(comment)) records.comment = readFileSync(comment, "utf8");
  const proposal = join(folder, "proposal");
  if (!existsSync(proposal)) return;
  const [branch = "", body = ""] = readFileSync(proposal, "utf8").split(/\n(.*)/s);
  records.proposals.push({ branch, body });
  rmSync(proposal);
}

interface Step {
  readonly id?: string;
  readonly run?: string;
  readonly uses?: string;
  readonly if?: string;
  readonly env?: Variables;
  readonly with?: Variables;
}

interface Job {
  readonly if?: string;
  readonly environment?: string;
  readonly steps: readonly Step[];
}

function resultOf(expression: string, context: Variables): unknown {
  const bare = expression
    .replace(/^\$\{\{(.*)\}\}$/, "$1")
    .replace("always()", "true")
    .replace("cancelled()", "false");
  return evaluate(bare.replace(/\b[a-z]+(\.[\w-]+)+/g, (path) => JSON.stringify(context[path] ?? "")));
}

const prefixed = (prefix: string, values: Variables): Variables =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [`${prefix}.${name}`, value]));

export async function github(records: Records, repository: Repository): Promise<Forge> {
  const folder = folderWith();
  const base = {
    ...environmentWith({ npm: NPM, gh: ghIn(folder) }),
    GITHUB_REPOSITORY: "ops/infra",
    GITHUB_SHA: "merge-sha",
  };

  async function runJob(job: Job, shared: Variables, outer: Variables, run: Run): Promise<Record<string, CliResult>> {
    const { cwd } = await repository.clone();
    const secrets = job.environment === "production" ? repository.secrets : {};
    const context = {
      ...outer,
      ...prefixed("vars", { ...repository.variables, ...secrets }),
      ...prefixed("secrets", secrets),
    };
    const results: Record<string, CliResult> = {};
    for (const step of job.steps) {
      const hasFailed = Object.values(results).some(({ code }) => code !== 0);
      if ((hasFailed && !step.if?.includes("!cancelled()")) || !resultOf(step.if ?? "true", context)) continue;
      if (step.uses?.startsWith("actions/upload-artifact")) keep(run, cwd, step.with?.path ?? "");
      if (!step.run) continue;
      if (step.run.includes("${{")) throw new Error(`An expression is pasted into a shell: ${step.run}`);
      const own = Object.entries({ ...shared, ...step.env }).map(([name, value]) => [name, resultOf(value, context)]);
      const env = { ...base, GITHUB_EVENT_NAME: eventOf(run.trigger), ...Object.fromEntries(own) };
      const result = await startScript(step.run, { cwd, env }).finished;
      results[env.JOB ?? step.run.split(" ").at(-1)] = result;
      context[`steps.${step.id}.outcome`] = result.code === 0 ? "success" : "failure";
    }
    return results;
  }

  async function start(trigger: Trigger, inputs: Variables, last = ""): Promise<Record<string, CliResult>> {
    prepareAnswers(folder, records);
    const name = trigger === "request" ? "plan" : "production";
    const { cwd, commit } = await repository.clone();
    const workflow = parse(readFileSync(join(cwd, `.github/workflows/${name}.yml`), "utf8"));
    if (!(eventOf(trigger) in workflow.on)) throw new Error(`${name}.yml does not run on ${eventOf(trigger)}.`);
    const run = records.addRun(name, trigger, commit);
    const context: Record<string, string> = {
      "github.event_name": eventOf(trigger),
      "github.token": "token",
      "github.event.pull_request.number": "7",
      ...prefixed("inputs", inputs),
    };
    const results: Record<string, CliResult> = {};
    for (const [id, job] of Object.entries<Job>(workflow.jobs)) {
      const isDue = resultOf(job.if ?? "true", context);
      if (isDue) Object.assign(results, await runJob(job, workflow.env, context, run));
      run.passed = Object.values(results).every(({ code }) => code === 0);
      context[`needs.${id}.result`] = isDue ? (run.passed ? "success" : "failure") : "skipped";
      if (last in results) break;
    }
    collectSent(folder, records);
    return results;
  }

  return {
    start: (trigger, last) => start(trigger, typeof trigger === "object" ? trigger : {}, last),
    confirmMaintenance() {
      const inputs = { operation: "none", hosts: "" };
      return start(inputs, { ...inputs, "planned-run": String(records.lastWith("maintenance")?.id) });
    },
  };
}
