/** What ci/review.mjs asks of GitLab. An id is that of a job. */
import { execFileSync } from "node:child_process";
import { mkdir, readFile, writeFile } from "node:fs/promises";

const { CI_API_V4_URL, CI_PROJECT_ID, CI_COMMIT_SHA, CI_DEFAULT_BRANCH, CI_MERGE_REQUEST_IID } = process.env;

/** With `data`, it is a POST. */
async function call(path, data, tokenName = "GITLAB_TOKEN") {
  if (!process.env[tokenName]) throw new Error(`Set the variable ${tokenName}.`);
  // Unlike PRIVATE-TOKEN, this header is dropped when an artifact redirects to object storage.
  const headers = { authorization: `Bearer ${process.env[tokenName]}`, "content-type": "application/json" };
  const url = `${CI_API_V4_URL}/projects/${CI_PROJECT_ID}/${path}`;
  const response = await fetch(url, data ? { method: "POST", headers, body: JSON.stringify(data) } : { headers });
  if (!response.ok) throw new Error(`GitLab answered ${response.status} for ${path}.`);
  return response;
}

const get = async (path) => (await call(path)).json();

async function download(job, folder, names) {
  await mkdir(folder, { recursive: true });
  for (const name of names) {
    await writeFile(`${folder}/${name}`, (await call(`jobs/${job}/artifacts/${folder}/${name}`)).body);
  }
}

export const comment = (body) => call(`merge_requests/${CI_MERGE_REQUEST_IID}/notes`, { body });

/** Any branch or tag can have a job of this name. The pipeline of a merge request has a ref of its own. */
const isProtected = (job, name) =>
  job.name === name && job.status === "success" && !job.tag && job.pipeline.ref === CI_DEFAULT_BRANCH;

/** GitLab's own lookup by branch sees only pipelines that passed, and one that finds drift fails. */
export async function newestSnapshot() {
  const pipelines = await get(`pipelines?ref=${encodeURIComponent(CI_DEFAULT_BRANCH)}&order_by=updated_at&per_page=10`);
  const jobs = await Promise.all(pipelines.map(({ id }) => get(`pipelines/${id}/jobs`)));
  const [newest] = jobs
    .flat()
    .filter((job) => isProtected(job, "snapshot"))
    .sort((a, b) => Date.parse(b.finished_at) - Date.parse(a.finished_at));
  return newest?.id;
}

export async function fetchProtected(id, name) {
  if (!isProtected(await get(`jobs/${id}`), name)) throw new Error(`Job ${id} is not one of the protected branch.`);
  await download(id, name, [`${name}.json`]);
}

/** Downloads the last plan of the request that was merged, and says when it was planned, approved and merged. */
export async function fetchMergedPlan() {
  const requests = await get(`repository/commits/${CI_COMMIT_SHA}/merge_requests`);
  const request = requests.find(({ state }) => state === "merged");
  if (!request) throw new Error("This commit came from no merge request, so it has no reviewed plan.");
  // The newest pipeline posted the last comment. An older plan is never used in its place.
  const [pipeline] = await get(`merge_requests/${request.iid}/pipelines`);
  const jobs = pipeline ? await get(`pipelines/${pipeline.id}/jobs`) : [];
  const job = jobs.find(({ name, status }) => name === "plan" && status === "success");
  if (!job) throw new Error(`The last plan of !${request.iid} did not succeed.`);
  await download(job.id, "plan", ["plan.json", "snapshot.id"]);
  const approvals = await get(`merge_requests/${request.iid}/approvals`);
  return {
    plannedAt: job.finished_at,
    approvedAt: approvals.approved_by.map(({ approved_at }) => approved_at),
    mergedAt: request.merged_at,
  };
}

export const hasBranch = async (branch) => (await get(`repository/branches?search=${branch}`)).length > 0;

/** Commits what is staged, which is edits of files that exist. Only protected jobs have the token that may. */
export async function openRequest({ branch, title, body }) {
  const staged = execFileSync("git", ["diff", "--cached", "--name-only", "-z"], { encoding: "utf8" });
  const edits = staged
    .split("\0")
    .filter(Boolean)
    .map(async (path) => ({ action: "update", file_path: path, content: await readFile(path, "utf8") }));
  const commit = { branch, start_sha: CI_COMMIT_SHA, commit_message: title, actions: await Promise.all(edits) };
  await call("repository/commits", commit, "GITLAB_ADOPT_TOKEN");
  const request = { source_branch: branch, target_branch: CI_DEFAULT_BRANCH, title, description: body };
  const response = await call("merge_requests", { ...request, remove_source_branch: true }, "GITLAB_ADOPT_TOKEN");
  console.log((await response.json()).web_url);
}
