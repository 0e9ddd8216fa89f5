/** What a plan must pass before the engine is asked anything. */
import type { Engine } from "../engine/engine.js";
import { checksumOf } from "../model/checksum.js";
import { describeDefinition } from "../model/definitions/plan.js";
import { HostformError } from "../model/diagnostic.js";
import { agentName } from "../model/fence-agent.js";
import { groupBy } from "../model/group-by.js";
import { HAZARDS, type Hazard, inHazardOrder } from "../model/hazard.js";
import type { Operation, PowerFields } from "../model/operation.js";
import type { Plan, Step } from "../model/plan.js";
import type { SecretReader, SecretRef } from "../model/secret.js";
import { checkPlan } from "../operations/open-plan.js";
import type { ApplySettings } from "./options.js";

export const PLAN_AGAIN = "Nothing was written. Plan again.";

const siteOf = (url: string): string => url.replace(/(\/ovirt-engine)?\/api(\/v\d)?\/?$/, "");

function checkOrigin(plan: Plan, { info }: Engine): void {
  const { url, apiVersion, version } = plan.engine;
  if (checksumOf(plan) !== plan.checksum) {
    throw new HostformError({ message: "The plan was changed after it was made.", hint: PLAN_AGAIN });
  }
  if (siteOf(url) !== siteOf(info.url)) {
    throw new HostformError({ message: `The plan is for the engine at ${url}, not ${info.url}.`, hint: PLAN_AGAIN });
  }
  if (apiVersion !== info.apiVersion || version !== info.version) {
    const message = `The plan is for engine ${version} on API v${apiVersion}, and this is ${info.version} on API v${info.apiVersion}.`;
    throw new HostformError({ message, hint: PLAN_AGAIN });
  }
}

/** Those of a step that may turn out needless are demanded when it is reached. */
export const certainHazards = ({ steps }: { steps: readonly Pick<Step, "hazards" | "tentative">[] }): Hazard[] =>
  steps.flatMap(({ hazards, tentative }) => (tentative ? [] : hazards));

export function checkHazards({ hosts, definitions = [] }: Plan, allowed: readonly Hazard[]): void {
  const subjects = [...definitions.map((one) => ({ ...one, name: describeDefinition(one) })), ...hosts];
  const subjectsWith = (hazard: Hazard): string[] =>
    subjects.filter((subject) => certainHazards(subject).includes(hazard)).map(({ name }) => name);
  const present = inHazardOrder(subjects.flatMap(certainHazards));
  const missing = present.filter((hazard) => !allowed.includes(hazard));
  if (missing.length === 0) return;
  const problems = missing.map((hazard, index) => {
    const names = subjectsWith(hazard);
    const where = names.length > 5 ? `${names.slice(0, 5).join(", ")} and ${names.length - 5} more` : names.join(", ");
    const hint = `Nothing was written. To accept, add --allow ${missing.join(",")}`;
    return {
      message: `The hazard ${hazard} is not accepted: ${HAZARDS[hazard]} (${where}).`,
      ...(index === missing.length - 1 && { hint }),
    };
  });
  throw new HostformError(problems);
}

function secretsOf(operation: Operation): (SecretRef | undefined)[] {
  const ofPower = ({ agents = [], firstAgent }: PowerFields = {}): (SecretRef | undefined)[] =>
    [...agents, firstAgent].map((agent) => agent?.password);
  if (operation.kind === "add-host") return [operation.installation.rootPassword, ...ofPower(operation.power)];
  if ("installation" in operation) return [operation.installation.rootPassword];
  if (operation.kind === "add-agent" || operation.kind === "update-agent") return [operation.agent.password];
  return operation.kind === "set-power-management" ? ofPower(operation) : [];
}

/** Throws unless every secret that the plan sends can be read. */
export function checkSecrets({ hosts }: Plan, read: SecretReader): void {
  const refs = hosts.flatMap(({ steps }) => steps.flatMap(({ operation }) => secretsOf(operation)));
  for (const [ref] of groupBy(refs, (one) => JSON.stringify(one)).values()) if (ref) read(ref);
}

const LONGEST_FENCE_PASSWORD = 50;

/** The engine would refuse to add the host, which a replacement has removed by then. */
function checkFencePasswords({ hosts }: Plan, read: SecretReader): void {
  for (const { name, steps } of hosts) {
    const agents = steps.flatMap(({ operation }) => (operation.kind === "add-host" && operation.power?.agents) || []);
    for (const agent of agents) {
      if (!agent.password || read(agent.password).length <= LONGEST_FENCE_PASSWORD) continue;
      const message = `The password of the fence agent ${agentName(agent)} of ${name} is too long.`;
      const hint = `The engine takes ${LONGEST_FENCE_PASSWORD} characters at most. Nothing was written.`;
      throw new HostformError({ host: name, message, hint });
    }
  }
}

export function admit(plan: Plan, engine: Engine, { allow, secrets }: ApplySettings): void {
  checkOrigin(plan, engine);
  checkPlan(plan, "The plan");
  checkHazards(plan, allow);
  checkSecrets(plan, secrets);
  checkFencePasswords(plan, secrets);
}
