/** Fails the review when apply would refuse the plan after the merge. */
import { readFileSync } from "node:fs";

const { summary, allow } = JSON.parse(readFileSync("plan/plan.json", "utf8"));
const missing = summary.hazards.filter((hazard) => !allow.includes(hazard));
if (missing.length > 0) {
  console.error(`To accept this plan's hazards, add ${missing.join(", ")} to allow: in fleet/policy.yaml.`);
  process.exitCode = 1;
}
