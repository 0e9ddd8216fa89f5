import { Argument, Option } from "commander";
import type { ActionRequest } from "../../apply/run-action.js";
import type { Engine } from "../../engine/engine.js";
import { named } from "../../model/compare.js";
import type { Config } from "../../model/config.js";
import { HostformError } from "../../model/diagnostic.js";
import { FENCE_TYPES, type FenceType, type IscsiPortal } from "../../model/operation.js";
import { ACTION_NAMES, type ActionName } from "../../model/outcome.js";
import type { SecretRef } from "../../model/secret.js";
import { formatActionResult } from "../../report/apply-result.js";
import { defineCommand, EXIT } from "../command.js";
import { confirm } from "../confirm.js";
import { readSecret } from "../connect-options.js";
import { type EngineFlags, engineFileOption, engineOptions, type FileFlags, outputOptions } from "../flags.js";
import { unlessAborted } from "../interruption.js";
import type { Output, OutputFlags } from "../output.js";
import { plainProgress, seeThrough } from "../progress.js";
import { readConfigIfAny } from "../read-config.js";
import { withEngine } from "../session.js";
import { filled, portal } from "../values.js";

interface ActionFlags extends FileFlags, EngineFlags, OutputFlags {
  readonly autoApprove?: boolean;
  readonly cluster?: string;
  readonly fenceType?: FenceType;
  readonly toCluster?: string;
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
    const [given, fits] = [option.attributeName() in flags, actions.includes(action)];
    if (given && !fits) return [{ message: `${option.long} is for ${actions.join(" and ")}, not for ${action}.` }];
    const hint = option.argChoices && `The choices are ${option.argChoices.join(", ")}.`;
    return required && fits && !given ? [{ message: `${action} needs ${option.flags}.`, hint }] : [];
  });
  if (problems.length > 0) throw new HostformError(problems);
  if (Boolean(flags.chapUsername) !== Boolean(flags.chapPasswordEnv ?? flags.chapPasswordFile)) {
    throw new HostformError({
      message: "CHAP needs both a user and a password.",
      hint: "Give --chap-username with --chap-password-env or --chap-password-file.",
    });
  }
}

const secretAt = (env?: string, file?: string): SecretRef | undefined => (env ? { env } : file ? { file } : undefined);

function requestOf(action: ActionName, host: string, flags: ActionFlags, config?: Config): ActionRequest {
  const declared = action === "install" ? named(config?.desired.hosts, host) : undefined;
  return {
    action,
    host,
    cluster: flags.cluster,
    fenceType: flags.fenceType,
    toCluster: flags.toCluster,
    rootPassword: secretAt(flags.rootPasswordEnv, flags.rootPasswordFile) ?? declared?.rootPassword,
    portal: flags.portal && {
      ...flags.portal,
      target: flags.iqn,
      username: flags.chapUsername,
      password: secretAt(flags.chapPasswordEnv, flags.chapPasswordFile),
    },
  };
}

/** The host is looked up first, so that nobody is asked to approve a misspelt name. */
async function askToRun(request: ActionRequest, engine: Engine, output: Output, signal: AbortSignal): Promise<void> {
  const { action, fenceType, host, cluster } = request;
  const { lookUpHost } = await import("../../inspect/look-up-host.js");
  await unlessAborted(signal, lookUpHost(engine, host, cluster));
  const what = [action, fenceType].filter(Boolean).join(" ");
  const question = `Run ${what} on ${host}, at ${engine.info.url}? It can disrupt what runs there.`;
  await confirm(question, "Add --auto-approve.", output, signal);
}

export const actionCommand = defineCommand<ActionFlags>({
  name: "action",
  summary: "run one host action, outside any plan",
  description: "Runs one action on one host, outside any plan, and waits for its outcome. Disruptive ones ask first.",
  arguments: [new Argument("<action>", "what to do").choices(ACTION_NAMES), new Argument("<host>", "the host's name")],
  options: () => [
    new Option("--auto-approve", "do not ask"),
    textOption("--cluster <name>", "the host's cluster, where two share its name"),
    engineFileOption(),
    ...OWN_OPTIONS.map(({ option, actions }) => option.helpGroup(`For ${actions.join(" and ")}:`)),
    ...engineOptions(true),
    ...outputOptions(),
  ],
  examples: [
    "hostform action deactivate gs1",
    "hostform action fence gs1 --fence-type status",
    "hostform action iscsidiscover gs1 --portal 192.0.2.50:3260",
  ],
  async run(flags, output, args) {
    // Commander has checked both arguments.
    const [action, host] = args as [ActionName, string];
    checkOwnFlags(action, flags);
    const config = await readConfigIfAny(flags);
    const request = requestOf(action, host, flags, config);
    const { isDisruptiveAction, runAction } = await import("../../apply/run-action.js");
    const result = await withEngine(flags, config, output, async (engine, interruption) => {
      if (isDisruptiveAction(request) && !flags.autoApprove) {
        await askToRun(request, engine, output, interruption.requested);
      }
      const progress = plainProgress(output);
      const running = runAction(engine, request, {
        timeoutMs: flags.timeout,
        secrets: readSecret,
        signal: interruption.requested,
        onEvent: progress.onEvent,
      });
      return seeThrough(running, progress, interruption);
    });
    output.result(result, { text: (style) => formatActionResult(result, style) });
    return EXIT.done;
  },
});
