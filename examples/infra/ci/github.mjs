/** Gets the reviewed plan of the pull request that was merged. */
import { execFileSync } from "node:child_process";
import { checkApproval } from "./check-approval.mjs";

const { GITHUB_REPOSITORY, GITHUB_SHA } = process.env;

const gh = (...args) => execFileSync("gh", args, { encoding: "utf8", maxBuffer: Infinity });

/** The items of all pages. `items` is a jq filter, and gh prints each result on a line. */
const list = (path, items = ".[]") =>
  gh("api", `repos/${GITHUB_REPOSITORY}/${path}`, "--paginate", "--jq", items)
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** Reviews come oldest first. A reviewer's last verdict stands, and a comment is no verdict. */
function approvalsOf({ number, head }) {
  const verdicts = list(`pulls/${number}/reviews`).filter(({ state }) => !["COMMENTED", "PENDING"].includes(state));
  const standing = new Map(verdicts.map((review) => [review.user?.id, review]));
  return [...standing.values()].filter(({ state, commit_id }) => state === "APPROVED" && commit_id === head.sha);
}

function fetchPlan() {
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
  gh("run", "download", String(run.id), "--name", "plan", "--dir", "plan");
  // Asked after the download, so that a plan which replaces this one meanwhile is noticed.
  const artifacts = list(`actions/runs/${run.id}/artifacts?name=plan`, ".artifacts[]");
  const times = artifacts.map(({ created_at }) => created_at).sort();
  checkApproval({
    plannedAt: times.at(-1),
    approvedAt: approvalsOf(request).map(({ submitted_at }) => submitted_at),
    mergedAt: request.merged_at,
  });
}

try {
  fetchPlan();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
