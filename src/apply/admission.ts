/** What a plan must pass before the engine is asked anything. */

import type { Engine } from "../engine/engine.js";
import { describeDefinition } from "../kinds/index.js";
import { checksumOf } from "../model/checksum.js";
import { storageSecretOf } from "../model/definitions/storage.js";
import { HostformError } from "../model/diagnostic.js";
import { agentName } from "../model/fence-agent.js";
import { groupBy } from "../model/group-by.js";
import { HAZARDS, type Hazard, inHazardOrder } from "../model/hazard.js";
import type { Operation } from "../model/operation.js";
import type { Plan } from "../model/plan.js";
import type { SecretReader, SecretRef } from "../model/secret.js";
import { someOf } from "../model/some-of.js";
import { checkFrame } from "../operations/open-plan.js";
import { agentsSent, certainHazards } from "../plan/index.js";
import type { ApplySettings } from "./options.js";

export const PLAN_AGAIN = "Nothing was written. Plan again.";

const siteOf = (url: string): string => url.replace(/(\/ovirt-engine)?\/api(\/v\d)?\/?$/, "");

function checkOrigin(plan: Plan, { info }: Engine): void {
  const { url, apiVersion, version } = plan.engine;
  if (checksumOf(plan) !== plan.checksum) {
    throw new HostformError({
      code: "damaged-plan",
      message: "The plan was changed after it was made.",
      hint: PLAN_AGAIN,
    });
  }
  if (siteOf(url) !== siteOf(info.url)) {
    throw new HostformError({
      code: "plan-for-other-engine",
      message: `The plan is for the engine at ${url}, not ${info.url}.`,
      hint: PLAN_AGAIN,
    });
  }
  if (apiVersion !== info.apiVersion || version !== info.version) {
    const message = `The plan is for engine ${version} on API v${apiVersion}, and this is ${info.version} on API v${info.apiVersion}.`;
    throw new HostformError({ code: "plan-for-other-engine", message, hint: PLAN_AGAIN });
  }
}

export function checkHazards({ hosts, definitions = [] }: Plan, allowed: readonly Hazard[]): void {
  const subjects = [...definitions.map((one) => ({ ...one, name: describeDefinition(one) })), ...hosts];
  const subjectsWith = (hazard: Hazard): string[] =>
    subjects.filter((subject) => certainHazards(subject).includes(hazard)).map(({ name }) => name);
  const present = inHazardOrder(subjects.flatMap(certainHazards));
  const missing = present.filter((hazard) => !allowed.includes(hazard));
  if (missing.length === 0) return;
  const problems = missing.map((hazard, index) => {
    const where = someOf(subjectsWith(hazard), 5);
    const hint = `Nothing was written. To accept, add --allow ${missing.join(",")}`;
    return {
      code: "hazard-not-accepted",
      message: `The hazard ${hazard} is not accepted: ${HAZARDS[hazard]} (${where}).`,
      ...(index === missing.length - 1 && { hint }),
    };
  });
  throw new HostformError(problems);
}

const secretsOf = (operation: Operation): (SecretRef | undefined)[] => [
  "installation" in operation ? operation.installation.rootPassword : undefined,
  ...agentsSent(operation).map(({ password }) => password),
];

/** Throws unless every secret that the plan sends can be read. */
export function checkSecrets({ hosts, definitions = [] }: Plan, read: SecretReader): void {
  const refs = [
    ...hosts.flatMap(({ steps }) => steps.flatMap(({ operation }) => secretsOf(operation))),
    ...definitions.flatMap(({ steps }) => steps.map(({ operation }) => storageSecretOf(operation))),
  ];
  for (const [ref] of groupBy(refs, (one) => JSON.stringify(one)).values()) if (ref) read(ref);
}

const LONGEST_FENCE_PASSWORD = 50;

/** The engine would refuse such a password in mid-run, when a replacement may have removed the host already. */
function checkFencePasswords({ hosts }: Plan, read: SecretReader): void {
  for (const { name, steps } of hosts) {
    const agents = steps.flatMap(({ operation }) => agentsSent(operation));
    for (const agent of agents) {
      if (!agent.password || read(agent.password).length <= LONGEST_FENCE_PASSWORD) continue;
      const message = `The password of the fence agent ${agentName(agent)} of ${name} is too long.`;
      const hint = `The engine takes ${LONGEST_FENCE_PASSWORD} characters at most. Nothing was written.`;
      throw new HostformError({ code: "fence-password-too-long", host: name, message, hint });
    }
  }
}

export function admit(plan: Plan, engine: Engine, { allow, secrets }: ApplySettings): void {
  checkOrigin(plan, engine);
  checkFrame(plan, "The plan");
  checkHazards(plan, allow);
  checkSecrets(plan, secrets);
  checkFencePasswords(plan, secrets);
}
