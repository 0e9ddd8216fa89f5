import { Argument, Option } from "commander";
import type { ActionsRequest } from "../../apply/action-targets.js";
import type { ApplyOptions } from "../../apply/options.js";
import type { ActionRequest } from "../../apply/run-action.js";
import type { Engine } from "../../engine/engine.js";
import type { Config } from "../../model/config.js";
import { HostformError } from "../../model/diagnostic.js";
import { FENCE_TYPES, type FenceType, type IscsiPortal } from "../../model/operation.js";
import { ACTION_NAMES, type ActionName } from "../../model/outcome.js";
import type { SecretRef } from "../../model/secret.js";
import { allOf } from "../../model/some-of.js";
import { formatActionsResult } from "../../report/actions-result.js";
import { formatActionResult } from "../../report/apply-result.js";
import { count } from "../../report/wording.js";
import { defineCommand, EXIT, type ExitCode } from "../command.js";
import { confirm } from "../confirm.js";
import { readSecret } from "../connect-options.js";
import {
  engineFileOption,
  engineOptions,
  type FileFlags,
  lockOptions,
  outputOptions,
  type SelectionFlags,
  selectionOf,
  selectionOptions,
} from "../flags.js";
import { type Interruption, unlessAborted } from "../interruption.js";
import type { Output, OutputFlags } from "../output.js";
import { plainProgress, seeThrough } from "../progress.js";
import { readConfigIfAny } from "../read-config.js";
import { type RunFlags, runOptionsOf } from "../run-options.js";
import { withEngine } from "../session.js";
import { filled, portal } from "../values.js";

interface ActionFlags extends FileFlags, SelectionFlags, RunFlags, OutputFlags {
  readonly fenceType?: FenceType;
  readonly toCluster?: string;
  readonly reboot?: boolean;
  readonly rootPasswordEnv?: string;
  readonly rootPasswordFile?: string;
  readonly portal?: Pick<IscsiPortal, "address" | "port">;
  readonly iqn?: string;
  readonly chapUsername?: string;
  readonly chapPasswordEnv?: string;
  readonly chapPasswordFile?: string;
}

interface OwnOption {
  readonly option: Option;
  readonly actions: readonly ActionName[];
  readonly required?: boolean;
}

const textOption = (flags: string, description: string): Option => new Option(flags, description).argParser(filled);

const secretOptions = (name: "root" | "chap", what: string, actions: readonly ActionName[]): OwnOption[] =>
  [
    textOption(`--${name}-password-env <name>`, `the variable that holds ${what}`).conflicts(`${name}PasswordFile`),
    textOption(`--${name}-password-file <path>`, `the file that holds ${what}`),
  ].map((option) => ({ option, actions }));

const ISCSI: readonly ActionName[] = ["iscsidiscover", "iscsilogin"];

/** The flags that only some actions take. */
const OWN_OPTIONS: readonly OwnOption[] = [
  { option: new Option("--fence-type <type>", "what to do").choices(FENCE_TYPES), actions: ["fence"], required: true },
  ...secretOptions("root", "the root password", ["install", "approve"]),
  { option: new Option("--no-reboot", "do not reboot after the installation"), actions: ["install", "approve"] },
  { option: textOption("--to-cluster <name>", "the cluster that the host joins"), actions: ["approve"] },
  {
    option: new Option("--portal <address>", "ADDRESS or ADDRESS:PORT").argParser(portal),
    actions: ISCSI,
    required: true,
  },
  { option: textOption("--chap-username <name>", "the CHAP user"), actions: ISCSI },
  ...secretOptions("chap", "the CHAP password", ISCSI),
  { option: textOption("--iqn <name>", "the target to log in to"), actions: ["iscsilogin"], required: true },
];

function checkOwnFlags(action: ActionName, flags: ActionFlags): void {
  const problems = OWN_OPTIONS.flatMap(({ option, actions, required }) => {
    const given = option.negate ? flags.reboot === false : option.attributeName() in flags;
    const fits = actions.includes(action);
    if (given && !fits)
      return [{ code: "usage", message: `${option.long} is for ${actions.join(" and ")}, not for ${action}.` }];
    const hint = option.argChoices && `The choices are ${option.argChoices.join(", ")}.`;
    return required && fits && !given ? [{ code: "usage", message: `${action} needs ${option.flags}.`, hint }] : [];
  });
  if (problems.length > 0) throw new HostformError(problems);
  if (Boolean(flags.chapUsername) !== Boolean(flags.chapPasswordEnv ?? flags.chapPasswordFile)) {
    throw new HostformError({
      code: "usage",
      message: "CHAP needs both a user and a password.",
      hint: "Give --chap-username with --chap-password-env or --chap-password-file.",
    });
  }
}

const secretAt = (env?: string, file?: string): SecretRef | undefined => (env ? { env } : file ? { file } : undefined);

function checkHosts(host: string | undefined, { target, cluster, exclude }: SelectionFlags): void {
  if (host === undefined && !target && !cluster && !exclude) {
    const hint = "Name a host, or select several with --target, --cluster or --exclude.";
    throw new HostformError({ code: "usage", message: "Missing required argument 'host'.", hint });
  }
  if (host !== undefined && (target || exclude)) {
    const message = `${target ? "--target" : "--exclude"} selects several hosts, so it cannot go with the name ${host}.`;
    const hint = "Name every host in --target, separated by commas.";
    throw new HostformError({ code: "usage", message, hint });
  }
}

function requestOf(action: ActionName, flags: ActionFlags): Omit<ActionRequest, "host"> {
  return {
    action,
    fenceType: flags.fenceType,
    toCluster: flags.toCluster,
    reboot: flags.reboot === false ? false : undefined,
    rootPassword: secretAt(flags.rootPasswordEnv, flags.rootPasswordFile),
    portal: flags.portal && {
      ...flags.portal,
      target: flags.iqn,
      username: flags.chapUsername,
      password: secretAt(flags.chapPasswordEnv, flags.chapPasswordFile),
    },
  };
}

const questionAbout = ({ action, fenceType }: Omit<ActionRequest, "host">, hosts: string, engine: Engine): string =>
  `Run ${[action, fenceType].filter(Boolean).join(" ")} on ${hosts}, at ${engine.info.url}? It can disrupt what runs there.`;

/** The host is looked up first, so that nobody is asked to approve a misspelt name. */
async function askToRun(request: ActionRequest, engine: Engine, output: Output, signal: AbortSignal): Promise<void> {
  const { host, cluster } = request;
  const { lookUpHost } = await import("../../operations/look-up-host.js");
  await unlessAborted(signal, lookUpHost(engine, host, cluster));
  await confirm(questionAbout(request, host, engine), "Add --auto-approve.", output, signal);
}

/** Asks once, and only about a run that would not be refused. It gives the ids of the hosts that were named. */
async function askAboutSeveral(
  request: ActionsRequest,
  engine: Engine,
  output: Output,
  signal: AbortSignal,
): Promise<string[]> {
  const { findActionTargets, runsEngine } = await import("../../apply/action-targets.js");
  const { withDefaults } = await import("../../apply/options.js");
  const settings = withDefaults({ secrets: readSecret });
  const { hosts } = await unlessAborted(signal, findActionTargets(engine, request, settings));
  const names = hosts.map((host) => `${host.name}${runsEngine(host) ? ", which runs the engine" : ""}`);
  const question = questionAbout(request, `${count(hosts.length, "host")} (${allOf(names)})`, engine);
  await confirm(question, "Add --auto-approve.", output, signal);
  return hosts.map((host) => host.existing().id);
}

function carryOut<T>(
  work: (options: ApplyOptions) => Promise<T>,
  flags: ActionFlags,
  output: Output,
  interruption: Interruption,
): Promise<T> {
  const progress = plainProgress(output);
  const running = work({ ...runOptionsOf(flags, interruption), onEvent: progress.onEvent });
  return seeThrough(running, progress, interruption);
}

/** Only `install` takes root passwords from the files. */
function declaredPasswords(action: ActionName, config: Config | undefined): Map<string, SecretRef> {
  const hosts = action === "install" ? (config?.desired.hosts ?? []) : [];
  return new Map(hosts.flatMap(({ name, rootPassword }) => (rootPassword ? [[name, rootPassword] as const] : [])));
}

async function runOnOne(action: ActionName, host: string, flags: ActionFlags, output: Output): Promise<ExitCode> {
  const config = await readConfigIfAny(flags);
  const common = requestOf(action, flags);
  const rootPassword = common.rootPassword ?? declaredPasswords(action, config).get(host);
  const request = { ...common, host, cluster: flags.cluster?.at(-1), rootPassword };
  const { runAction } = await import("../../apply/run-action.js");
  const { isDisruptiveAction } = await import("../../apply/action-limits.js");
  const result = await withEngine(flags, config, output, async (engine, interruption) => {
    if (isDisruptiveAction(request) && !flags.autoApprove) {
      await askToRun(request, engine, output, interruption.requested);
    }
    return carryOut((options) => runAction(engine, request, options), flags, output, interruption);
  });
  output.result(result, { text: (style) => formatActionResult(result, style) });
  return EXIT.done;
}

async function runOnSeveral(action: ActionName, flags: ActionFlags, output: Output): Promise<ExitCode> {
  const config = await readConfigIfAny(flags);
  const request: ActionsRequest = {
    ...requestOf(action, flags),
    ...selectionOf(flags),
    maxUnavailable: config?.desired.maxUnavailable,
    rootPasswords: declaredPasswords(action, config),
  };
  const { isDisruptiveAction } = await import("../../apply/action-limits.js");
  const { runActions } = await import("../../apply/run-actions.js");
  const result = await withEngine(flags, config, output, async (engine, interruption) => {
    const asks = isDisruptiveAction(request) && !flags.autoApprove;
    const approved = asks ? await askAboutSeveral(request, engine, output, interruption.requested) : undefined;
    return carryOut((options) => runActions(engine, { ...request, approved }, options), flags, output, interruption);
  });
  output.result(result, { text: (style) => formatActionsResult(result, style) });
  return result.ok ? EXIT.done : EXIT.error;
}

export const actionCommand = defineCommand<ActionFlags>({
  name: "action",
  summary: "run one host action, outside any plan",
  description:
    "Runs one action on a host, or on a selection of hosts, outside any plan, and waits for its outcome. Disruptive ones ask first.",
  arguments: [
    new Argument("<action>", "what to do").choices(ACTION_NAMES),
    new Argument("[host]", "the host's name; --cluster decides between two of one name"),
  ],
  options: () => [
    new Option("--auto-approve", "do not ask"),
    new Option("--keep-going", "start further hosts after one has failed"),
    engineFileOption(),
    ...selectionOptions(),
    ...OWN_OPTIONS.map(({ option, actions }) => option.helpGroup(`For ${actions.join(" and ")}:`)),
    ...lockOptions(),
    ...engineOptions(true),
    ...outputOptions(),
  ],
  examples: [
    "hostform action deactivate gs1",
    "hostform action fence gs1 --fence-type status",
    "hostform action fence --fence-type restart --cluster gluster --exclude gs1",
    "hostform action iscsidiscover gs1 --portal 192.0.2.50:3260",
  ],
  async run(flags, output, args) {
    // Commander has checked the action.
    const [action, host] = args as [ActionName, string | undefined];
    checkHosts(host, flags);
    checkOwnFlags(action, flags);
    return host === undefined ? runOnSeveral(action, flags, output) : runOnOne(action, host, flags, output);
  },
});
