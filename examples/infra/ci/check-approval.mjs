/**
 * A plan job can be run again without a new commit, and the approvals then stay. The new plan may differ, since the
 * hosts may have changed, so a plan counts as reviewed only when it is older than every approval and than the merge.
 */
export function checkApproval({ plannedAt, approvedAt, mergedAt }) {
  const next = "Nothing was written. Open a new request, and approve it after its plan is posted.";
  if (approvedAt.length === 0) throw new Error(`Nobody approved the last commit of the request. ${next}`);
  const [planned, ...decisions] = [plannedAt, mergedAt, ...approvedAt].map((time) => Date.parse(time));
  if ([planned, ...decisions].some(Number.isNaN)) {
    throw new Error("The server does not say when the request was planned, approved and merged. Nothing was written.");
  }
  if (decisions.some((time) => time <= planned)) {
    throw new Error(`The plan of ${plannedAt} was made after an approval, so it was not reviewed. ${next}`);
  }
}
