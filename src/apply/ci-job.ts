/** The commit and the job that GitHub Actions or GitLab CI is running. Empty anywhere else. */
export function describeCiJob(env: NodeJS.ProcessEnv): string {
  const { GITHUB_SHA, GITHUB_SERVER_URL, GITHUB_REPOSITORY, GITHUB_RUN_ID, CI_COMMIT_SHA, CI_JOB_URL } = env;
  const commit = GITHUB_SHA || CI_COMMIT_SHA;
  if (!commit) return "";
  const isOnGithub = GITHUB_SERVER_URL && GITHUB_REPOSITORY && GITHUB_RUN_ID;
  const job = isOnGithub ? `${GITHUB_SERVER_URL}/${GITHUB_REPOSITORY}/actions/runs/${GITHUB_RUN_ID}` : CI_JOB_URL;
  return job ? `commit ${commit}, job ${job}` : `commit ${commit}`;
}
