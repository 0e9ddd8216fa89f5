/** What ci/review.mjs asks of GitHub. An id is that of a workflow run. */
import { execFileSync, spawnSync } from "node:child_process";

const { GITHUB_REPOSITORY, GITHUB_SHA, GITHUB_EVENT_NAME, REQUEST } = process.env;
const BRANCH = "main";

/** Text travels on stdin, so no shell ever reads it. */
const gh = (args, input) => execFileSync("gh", args, { input, encoding: "utf8", maxBuffer: Infinity });

const git = (...args) => execFileSync("git", args);

/** The items of all pages. `items` is a jq filter, and gh prints each result on a line. */
const list = (path, items = ".[]") =>
  gh(["api", `repos/${GITHUB_REPOSITORY}/${path}`, "--paginate", "--jq", items])
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

const download = (run, name) => gh(["run", "download", String(run), "--name", name, "--dir", name]);

export function comment(text) {
  gh(["pr", "comment", REQUEST, "--body-file", "-"], text);
}

/** Any run can upload an artifact of this name, and a fork can have a branch of this name. */
export function newestSnapshot() {
  const isOfBranch = (run) => run.head_branch === BRANCH && run.head_repository_id === run.repository_id;
  const [newest] = list("actions/artifacts?name=snapshot&per_page=100", ".artifacts[]")
    .filter(({ expired, workflow_run }) => !expired && workflow_run && isOfBranch(workflow_run))
    .sort((a, b) => Date.parse(b.created_at) - Date.parse(a.created_at));
  return newest?.workflow_run.id;
}

/** A tag can be named like the branch. A request's checkout lacks the history to tell, but its plan is made again. */
const isMerged = (commit) =>
  GITHUB_EVENT_NAME === "pull_request" ||
  spawnSync("git", ["merge-base", "--is-ancestor", commit, "HEAD"]).status === 0;

export function fetchProtected(id, name) {
  const [{ event, head_branch, head_sha }] = list(`actions/runs/${id}`, ".");
  const isOfBranch = head_branch === BRANCH && ["push", "schedule", "workflow_dispatch"].includes(event);
  if (!isOfBranch || !isMerged(head_sha)) throw new Error(`Run ${id} is not one of the protected branch.`);
  download(id, name);
}

/** Reviews come oldest first. A person's last verdict stands, a comment is no verdict, and a workflow has no say. */
function approvalsOf({ number, head }) {
  const verdicts = list(`pulls/${number}/reviews`).filter(
    ({ state, user }) => user?.type === "User" && !["COMMENTED", "PENDING"].includes(state),
  );
  const standing = new Map(verdicts.map((review) => [review.user.id, review]));
  return [...standing.values()].filter(({ state, commit_id }) => state === "APPROVED" && commit_id === head.sha);
}

/** Downloads the last plan of the request that was merged, and says when it was planned, approved and merged. */
export function fetchMergedPlan() {
  const request = list(`commits/${GITHUB_SHA}/pulls`).find(({ merged_at }) => merged_at);
  if (!request) throw new Error("This commit came from no pull request, so it has no reviewed plan.");
  // The newest run posted the last comment. An older plan is never used in its place.
  const runs = list(
    `actions/workflows/plan.yml/runs?event=pull_request&head_sha=${request.head.sha}`,
    ".workflow_runs[]",
  );
  // Another request may have the same commit, and its plan was posted there.
  const own = runs.filter(({ head_branch }) => head_branch === request.head.ref);
  const [run] = own.sort((a, b) => Date.parse(b.run_started_at) - Date.parse(a.run_started_at));
  if (run?.conclusion !== "success") throw new Error(`The last plan of #${request.number} did not succeed.`);
  download(run.id, "plan");
  // Asked after the download, so that a plan which replaces this one meanwhile is noticed.
  const artifacts = list(`actions/runs/${run.id}/artifacts?name=plan`, ".artifacts[]");
  const times = artifacts.map(({ created_at }) => created_at).sort();
  return {
    plannedAt: times.at(-1),
    approvedAt: approvalsOf(request).map(({ submitted_at }) => submitted_at),
    mergedAt: request.merged_at,
  };
}

export const hasBranch = (branch) => list(`git/matching-refs/heads/${branch}`).length > 0;

/** Commits what is staged. The checkout keeps no token, so gh lends git its own. */
export function openRequest({ branch, title, body }) {
  const author = [
    "-c",
    "user.name=github-actions[bot]",
    "-c",
    "user.email=github-actions[bot]@users.noreply.github.com",
  ];
  git(...author, "commit", "--message", title);
  git("-c", "credential.helper=!gh auth git-credential", "push", "origin", `HEAD:refs/heads/${branch}`);
  console.log(gh(["pr", "create", "--base", BRANCH, "--head", branch, "--title", title, "--body-file", "-"], body));
}
