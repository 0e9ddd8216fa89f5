import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { parse } from "yaml";
import type { CliResult } from "../../support/cli.js";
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

const SOURCES: Variables = { request: "merge_request_event", push: "push", schedule: "schedule" };

const jobOf = ({ id, name, trigger, passed, at }: Run) => ({
  id,
  name,
  status: passed ? "success" : "failed",
  finished_at: at,
  tag: false,
  pipeline: { ref: trigger === "request" ? "refs/merge-requests/7/head" : "main" },
});

/** Each job stands for a pipeline of its own, with the same id. */
function answerToRead(records: Records, path: string): string | undefined {
  const { runs, approvals, mergedAt, proposals } = records;
  const [, id, artifact] = /^jobs\/(\d+)\/artifacts\/(.+)/.exec(path) ?? [];
  const owner = runs.find((run) => String(run.id) === id);
  if (owner && artifact)
    return has(owner, artifact) ? readFileSync(join(owner.artifacts, artifact), "utf8") : undefined;
  const branch = /^repository\/branches\?search=(.*)/.exec(path)?.[1];
  const newestFirst = runs.toReversed();
  const answers: Record<string, object> = {
    "repository/commits/merge-sha/merge_requests": [
      { iid: 7, state: mergedAt ? "merged" : "opened", merged_at: mergedAt },
    ],
    "merge_requests/7/pipelines": newestFirst.filter(({ name }) => name === "plan"),
    "merge_requests/7/approvals": { approved_by: [...approvals.values()].map((at) => ({ approved_at: at })) },
    "pipelines?ref=main&order_by=updated_at&per_page=10": newestFirst.slice(0, 10),
    [`repository/branches?search=${branch}`]: proposals.filter((proposal) => proposal.branch === branch),
  };
  for (const run of runs) {
    answers[`jobs/${run.id}`] = jobOf(run);
    answers[`pipelines/${run.id}/jobs`] = [jobOf(run)];
  }
  return JSON.stringify(answers[path]);
}

/** False when the token may not do it. */
async function takeWrite(records: Records, repository: Repository, path: string, body: string, token?: string) {
  const sent = JSON.parse(body);
  if (path === "merge_requests/7/notes") {
    records.comment = sent.body;
  } else if (token !== "Bearer developer") {
    return false;
  } else if (path === "repository/commits") {
    const { cwd } = await repository.clone();
    for (const { file_path, content } of sent.actions) writeFileSync(join(cwd, file_path), content);
    const script = `git commit -am Adopt && git push origin HEAD:refs/heads/${sent.branch}`;
    await startScript(script, { cwd, env: environmentWith({}) }).finished;
  } else if (path === "merge_requests") {
    records.proposals.push({ branch: sent.source_branch, body: sent.description });
  }
  return true;
}

async function startApi(records: Records, repository: Repository): Promise<string> {
  const server = createServer(async (incoming, response) => {
    const path = incoming.url?.replace("/projects/3/", "") ?? "";
    const body = await text(incoming);
    const token = incoming.headers.authorization;
    if (incoming.method === "POST") {
      response.writeHead((await takeWrite(records, repository, path, body, token)) ? 201 : 403).end("{}");
      return;
    }
    const answer = token === "Bearer reporter" ? answerToRead(records, path) : undefined;
    response.writeHead(answer === undefined ? 404 : 200).end(answer);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

interface Job {
  readonly extends?: string;
  readonly stage?: string;
  readonly rules: readonly { readonly if: string; readonly when?: string }[];
  readonly script: readonly string[];
  readonly needs?: readonly string[];
  readonly artifacts?: { readonly when?: string; readonly paths?: string[]; readonly reports?: Variables };
}

const holds = (condition: string, variables: Variables): unknown =>
  evaluate(
    condition
      .replace(/ =~ (\S+)/g, ".match($1)")
      .replace(/\$(\w+)/g, (_, name) => JSON.stringify(variables[name] ?? "")),
  );

export async function gitlab(records: Records, repository: Repository): Promise<Forge> {
  const base = {
    ...environmentWith({ npm: NPM }),
    ...repository.variables,
    GITLAB_CI: "true",
    CI_API_V4_URL: await startApi(records, repository),
    CI_PROJECT_ID: "3",
    CI_COMMIT_SHA: "merge-sha",
    CI_DEFAULT_BRANCH: "main",
    GITLAB_TOKEN: "reporter",
  };

  function variablesFor(trigger: Trigger, defaults: Record<string, { value: string }>): Variables {
    return {
      ...Object.fromEntries(Object.entries(defaults).map(([name, { value }]) => [name, value])),
      ...base,
      CI_PIPELINE_SOURCE: SOURCES[String(trigger)] ?? "web",
      ...(typeof trigger === "object" && { OPERATION: trigger.operation, HOSTS: trigger.hosts }),
      ...(trigger === "request"
        ? { CI_MERGE_REQUEST_IID: "7" }
        : { CI_COMMIT_BRANCH: "main", GITLAB_ADOPT_TOKEN: "developer", ...repository.secrets }),
    };
  }

  /** The jobs in the order of their stages. A manual job holds up the pipeline until `played` names it. */
  async function start(trigger: Trigger, last = "", played?: string): Promise<Record<string, CliResult>> {
    const pipeline = parse(readFileSync(join((await repository.clone()).cwd, ".gitlab-ci.yml"), "utf8"));
    const env = variablesFor(trigger, pipeline.variables);
    const jobs = (pipeline.stages as string[]).flatMap((stage) =>
      Object.entries<Job>(pipeline).filter(([, job]) => job.stage === stage),
    );
    const results: Record<string, CliResult> = {};
    for (const [name, job] of jobs.slice(played ? jobs.findIndex(([other]) => other === played) : 0)) {
      if (last in results) break;
      const rule = job.rules.find((one) => holds(one.if, env));
      if (!rule) continue;
      if (rule.when === "manual" && name !== played) break;
      const hasFailed = Object.values(results).some(({ code }) => code !== 0);
      if (rule.when !== "always" && hasFailed !== (rule.when === "on_failure")) continue;

      const { cwd, commit } = await repository.clone();
      for (const needed of job.needs ?? []) {
        cpSync(records.runs.findLast((run) => run.name === needed)?.artifacts ?? "", cwd, { recursive: true });
      }
      const script = [...pipeline.default.before_script, ...job.script].join("\n");
      const result = await startScript(script, { cwd, env }).finished;
      results[name] = result;
      const run = records.addRun(name, trigger, commit);
      run.passed = result.code === 0;
      const { when, paths = [], reports = {} } = job.artifacts ?? {};
      if (run.passed || when === "always")
        for (const path of [...paths, ...Object.values(reports)]) keep(run, cwd, path);
    }
    return results;
  }

  return {
    start: (trigger, last) => start(trigger, last),
    confirmMaintenance: () => start(records.lastWith("maintenance")?.trigger ?? "push", "", "apply-maintenance"),
  };
}
