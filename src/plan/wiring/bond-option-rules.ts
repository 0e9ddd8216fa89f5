/** The options that a host would refuse, or that would take the bond down. They are judged on a bond that is made or changed. */
import { type Bond, effectiveOption, modeOf, optionFitsMode, UNREPORTED_OPTIONS } from "../../model/bond.js";
import type { Capabilities } from "../../model/capabilities.js";
import { setting } from "../../model/compare.js";
import type { DesiredBond } from "../../model/desired.js";
import { isKnownToNmstate } from "../../model/nmstate-bond.js";
import type { Findings } from "../draft.js";

const LACP = 4;

interface BondEdit {
  readonly bond: Bond;
  readonly declared: DesiredBond;
  readonly live: Bond | undefined;
  readonly can: Capabilities;
}

/** The source of nmstate 2.2.62 does not have `peer_notif_delay` either. */
const isAlwaysRefused = (option: string, can: Capabilities): boolean =>
  (can.refusesUnreportedBondOptions && UNREPORTED_OPTIONS.includes(option)) ||
  (can.runsNmstate && option === "peer_notif_delay");

function checkOption(option: string, { bond: { name, options }, live, can }: BondEdit, findings: Findings): void {
  const path = ["bonds", name, "options", option];
  const mode = modeOf(options);
  const isNew = !live || effectiveOption(live.options, option) !== effectiveOption(options, option);
  if (mode !== undefined && !optionFitsMode(option, mode)) {
    const message = `${name} on ${findings.host} has mode ${mode}, in which the kernel refuses ${option}.`;
    findings.refuse("option-not-in-mode", path, message, "Write the mode too, or remove the option.");
  } else if (isNew && isAlwaysRefused(option, can)) {
    const message = `${findings.host} would refuse ${option} of ${name}, as all hosts of this engine do.`;
    const hint = option === "active_slave" ? 'Write "primary" in its place, or remove it.' : "Remove the option.";
    findings.refuse("unsupported-bond-option", path, message, hint);
  } else if (isNew && can.runsNmstate && !isKnownToNmstate(option)) {
    findings.note(
      `The host may refuse ${option} of ${name}, which not every nmstate and NetworkManager knows. The call then changes nothing.`,
    );
  }
}

function checkMinLinks({ name, slaves, options }: Bond, findings: Findings): void {
  const needed = Number(effectiveOption(options, "min_links"));
  if (modeOf(options) !== LACP || needed <= slaves.length) return;
  findings.refuse(
    "too-few-slaves",
    ["bonds", name, "options", "min_links"],
    `${name} on ${findings.host} would have min_links ${needed} and ${slaves.length} slaves, so it would never be up.`,
    `Write "min_links: ${slaves.length}" or less, or give it more slaves.`,
  );
}

export function checkBondOptions(edit: BondEdit, findings: Findings): void {
  for (const option of Object.keys(edit.declared.options ?? {})) {
    if (setting(edit.bond.options, option) !== undefined) checkOption(option, edit, findings);
  }
  checkMinLinks(edit.bond, findings);
}
