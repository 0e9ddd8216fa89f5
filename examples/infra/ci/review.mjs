/** The steps of ci/jobs.sh that concern requests and artifacts. Usage: node ci/review.mjs STEP */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

const forge = await import(process.env.GITLAB_CI ? "./gitlab.mjs" : "./github.mjs");

const read = (file) => readFileSync(file, "utf8");

/** An id becomes part of a URL, and a branch or a form may have given it. */
function checkedId(text) {
  if (!/^\d+$/.test(text.trim())) throw new Error("The id of a run must be a number.");
  return text.trim();
}

/**
 * A plan job can be run again without a new commit, and the approvals then stay. The new plan may differ, since the
 * snapshot may be newer, so a plan counts as reviewed only when it is older than every approval and than the merge.
 */
function checkApproval({ plannedAt, approvedAt, mergedAt }) {
  const next = "Nothing was written. Open a new request, and approve it after its plan is posted.";
  if (approvedAt.length === 0) throw new Error(`Nobody approved the last commit of the request. ${next}`);
  const planned = Date.parse(plannedAt);
  const decisions = [mergedAt, ...approvedAt].map((time) => Date.parse(time));
  if ([planned, ...decisions].some(Number.isNaN)) {
    throw new Error("The server does not say when the request was planned, approved and merged. Nothing was written.");
  }
  if (decisions.some((time) => time <= planned)) {
    throw new Error(`The plan of ${plannedAt} was made after an approval, so it was not reviewed. ${next}`);
  }
}

/** Fails the review when apply would refuse the plan after the merge. */
function checkHazards() {
  const { summary, allow } = JSON.parse(read("plan/plan.json"));
  const missing = summary.hazards.filter((hazard) => !allow.includes(hazard));
  if (missing.length > 0) {
    throw new Error(`To accept this plan's hazards, add ${missing.join(", ")} to allow: in fleet/policy.yaml.`);
  }
}

async function printNewestSnapshot() {
  const id = await forge.newestSnapshot();
  if (!id) throw new Error("There is no snapshot yet. Start the pipeline of the default branch by hand to take one.");
  console.log(id);
}

/** The branch is named after the adopted files, so drift that lasts is proposed once, and nobody's edits are replaced. */
async function propose() {
  const tree = execFileSync("git", ["write-tree", "--prefix=fleet/"], { encoding: "utf8" });
  const branch = `adopt-${tree.slice(0, 12)}`;
  if (await forge.hasBranch(branch)) return console.log(`The branch ${branch} proposes this already.`);
  const advice =
    "Merge this to keep what is live. To undo the drift, close it and merge a request with an empty commit.";
  await forge.openRequest({ branch, title: "Adopt drift", body: `${advice}\n\n${read("drift.md")}` });
}

const STEPS = {
  "newest-snapshot": printNewestSnapshot,
  "fetch-snapshot": () => forge.fetchProtected(checkedId(read("plan/snapshot.id")), "snapshot"),
  comment: () => forge.comment(read("plan/comment.md")),
  "check-hazards": checkHazards,
  "fetch-reviewed-plan": async () => checkApproval(await forge.fetchMergedPlan()),
  "fetch-maintenance": () => forge.fetchProtected(checkedId(process.env.PLANNED_RUN), "maintenance"),
  "maintenance-hazards": () => console.log(JSON.parse(read("maintenance/plan.json")).summary.hazards.join()),
  propose,
};

try {
  const step = STEPS[process.argv[2]];
  if (!step) throw new Error(`The steps are ${Object.keys(STEPS).join(", ")}.`);
  await step();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
