/** What is left to do after `hostform init`. */
import { HostformError } from "../../model/diagnostic.js";
import { hasChanges, type Plan } from "../../model/plan.js";
import { planTotals } from "../../report/plan-parts.js";
import { type Ci, packagePath } from "./packaged-files.js";

const PACKAGE = "the URL of a hostform tarball that you host";
const RUNNER = "that reaches the engine";

const SETTINGS: Readonly<Record<Ci, readonly string[]>> = {
  github: [
    `Set the repository variable HOSTFORM_PACKAGE to ${PACKAGE}.`,
    "Make the environment production, for main only, with the variable OVIRT_USERNAME and the secret OVIRT_PASSWORD.",
    `Make the runner group hostform, for production.yml on main only, with a runner ${RUNNER} and has gh.`,
    "Allow GitHub Actions to create pull requests.",
  ],
  gitlab: [
    `Set the variables HOSTFORM_PACKAGE (${PACKAGE}) and GITLAB_TOKEN (a Reporter's token).`,
    "Set the protected variables OVIRT_USERNAME, OVIRT_PASSWORD and GITLAB_ADOPT_TOKEN (a Developer's token).",
    `Add a protected runner with the tag hostform ${RUNNER}.`,
    "Add a nightly pipeline schedule for main.",
  ],
};

export function verdictOf(plan: Plan | HostformError): string {
  if (plan instanceof HostformError) return `The files could not be planned. ${plan.message}`;
  return hasChanges(plan)
    ? `The plan is not empty, so read it before you apply. ${planTotals(plan)}`
    : planTotals(plan);
}

export function nextSteps(ci: Ci | undefined, isInsecure: boolean): string[] {
  const trust =
    "Save the engine's CA certificate, and name it as engine.caFile in fleet/policy.yaml, with an https URL.";
  const pipeline = (settings: readonly string[]): string[] => [
    "Push the folder to the branch main of a private repository, and have main require a review and the job plan.",
    ...settings,
    "Start the pipeline of main by hand, which takes the first snapshot.",
  ];
  return [
    ...(isInsecure ? [trust] : []),
    'Read the files. Run "hostform plan -f fleet/" in that folder, with OVIRT_USERNAME and OVIRT_PASSWORD set.',
    "The engine shows no passwords. Add rootPassword to install a host, and password to change a fence agent.",
    ...(ci ? pipeline(SETTINGS[ci]) : ["Commit the folder. For a pipeline, run init with --ci in another folder."]),
  ];
}

export const manualFor = (ci: Ci | undefined): string => packagePath(ci ? "docs/how-to/pipelines.md" : "README.md");
