/** `comment` posts the plan on the merge request. `fetch-plan` gets the reviewed plan of the request that was merged. */
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { checkApproval } from "./check-approval.mjs";

const { CI_API_V4_URL, CI_PROJECT_ID, CI_COMMIT_SHA, CI_MERGE_REQUEST_IID, GITLAB_TOKEN } = process.env;

async function call(path, options = {}) {
  // Unlike PRIVATE-TOKEN, this header is dropped when an artifact redirects to object storage.
  const headers = { authorization: `Bearer ${GITLAB_TOKEN}` };
  const response = await fetch(`${CI_API_V4_URL}/projects/${CI_PROJECT_ID}/${path}`, { ...options, headers });
  if (!response.ok) throw new Error(`GitLab answered ${response.status} for ${path}.`);
  return response;
}

const list = async (path) => (await call(path)).json();

async function comment() {
  const body = new URLSearchParams({ body: await readFile("plan/comment.md", "utf8") });
  await call(`merge_requests/${CI_MERGE_REQUEST_IID}/notes`, { method: "POST", body });
}

async function fetchPlan() {
  const requests = await list(`repository/commits/${CI_COMMIT_SHA}/merge_requests`);
  const request = requests.find(({ state }) => state === "merged");
  if (!request) throw new Error("This commit came from no merge request, so it has no reviewed plan.");
  // The newest pipeline posted the last comment. An older plan is never used in its place.
  const [pipeline] = await list(`merge_requests/${request.iid}/pipelines`);
  const jobs = pipeline ? await list(`pipelines/${pipeline.id}/jobs`) : [];
  const job = jobs.find(({ name, status }) => name === "plan" && status === "success");
  if (!job) throw new Error(`The last plan of !${request.iid} did not succeed.`);
  const approvals = await list(`merge_requests/${request.iid}/approvals`);
  checkApproval({
    plannedAt: job.finished_at,
    approvedAt: approvals.approved_by.map(({ approved_at }) => approved_at),
    mergedAt: request.merged_at,
  });
  await mkdir("plan", { recursive: true });
  for (const file of ["plan/plan.json", "plan/fleet.id"]) {
    await writeFile(file, await (await call(`jobs/${job.id}/artifacts/${file}`)).text());
  }
}

try {
  const command = { comment, "fetch-plan": fetchPlan }[process.argv[2]];
  if (!command) throw new Error("Usage: node ci/gitlab.mjs comment|fetch-plan");
  await command();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
