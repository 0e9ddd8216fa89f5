/** Gives the NICs that the files know by MAC address their real names, as soon as the host has reported them. */
import type { Device } from "../../model/current.js";
import type { DesiredBond, DesiredHost } from "../../model/desired.js";
import { canonicalMac, NIC_OPTIONS } from "../../model/nic-names.js";
import { Findings, type HostDraft, type HostInput } from "../draft.js";
import { declaresNetworking } from "../wiring/plan-networks.js";
import { startOf } from "../wiring/start.js";

type RealName = (name: string) => string;

function findNics(desired: DesiredHost, nics: readonly Device[], findings: Findings): RealName {
  const found = new Map<string, string>();
  for (const [alias, mac] of Object.entries(desired.macAliases ?? {})) {
    const path = ["aliases", alias, "mac"];
    const [nic, twin] = nics.filter((one) => canonicalMac(one.mac ?? "") === mac);
    if (!nic) {
      const known = nics.map((one) => `${one.name} (${one.mac ?? "not reported"})`).join(", ");
      findings.cannotCompare(
        "unknown-mac-address",
        path,
        `${desired.name} has no NIC with the MAC address ${mac}.`,
        `It has ${known}.`,
      );
    } else if (twin) {
      const message = `Both ${nic.name} and ${twin.name} of ${desired.name} have the MAC address ${mac}.`;
      findings.cannotCompare("ambiguous-mac-address", path, message, "Give the alias the name of the one you mean.");
    } else found.set(alias, nic.name);
  }
  return (name) => found.get(name) ?? name;
}

/** The files were checked with the aliases in place, so a NIC under two names has escaped those checks. */
function checkOneName(desired: DesiredHost, real: RealName, findings: Findings): void {
  const { bonds = [], networks = [], labels = [] } = desired;
  const slaves = bonds.flatMap((bond) => bond.slaves ?? []);
  const labelled = labels.map((entry) => entry.interface);
  const used = new Set([...slaves, ...labelled, ...networks.flatMap((network) => network.interface ?? [])]);
  for (const alias of used) {
    const nic = real(alias);
    if (nic === alias || !used.has(nic) || real(nic) !== nic) continue;
    const names = [alias, nic];
    if (!names.some((name) => slaves.includes(name)) && !names.every((name) => labelled.includes(name))) continue;
    const message = `${alias} is ${nic} on ${desired.name}, and the files use that NIC under both names.`;
    findings.cannotCompare(
      "nic-named-twice",
      ["aliases", alias, "mac"],
      message,
      "Check the MAC address, or use one name for the NIC.",
    );
  }
}

function renamedBond(bond: DesiredBond, real: RealName): DesiredBond {
  const options = Object.entries(bond.options ?? {}).map(([option, value]) => [
    option,
    value !== null && NIC_OPTIONS.includes(option) ? real(value) : value,
  ]);
  return { ...bond, slaves: bond.slaves?.map(real), options: bond.options && Object.fromEntries(options) };
}

const renamed = ({ macAliases: _, ...desired }: DesiredHost, real: RealName): DesiredHost => ({
  ...desired,
  bonds: desired.bonds?.map((bond) => renamedBond(bond, real)),
  networks: desired.networks?.map((one) => ({ ...one, interface: one.interface && real(one.interface) })),
  labels: desired.labels?.map((one) => ({ ...one, interface: real(one.interface) })),
});

/** Plans with the real names. A host that is not installed yet keeps its aliases, until apply plans it again. */
export function withRealNics(input: HostInput, plan: (input: HostInput) => HostDraft): HostDraft {
  const { desired } = input;
  if (!desired.macAliases || desired.state === "absent" || !declaresNetworking(desired)) return plan(input);
  const nics = startOf(input)?.devices.filter(({ kind }) => kind === "nic") ?? [];
  if (nics.length === 0) {
    const draft = plan(input);
    const aliases = Object.keys(desired.macAliases).join(", ");
    draft.findings.note(`The NICs behind ${aliases} are found by their MAC addresses after the installation.`);
    return draft;
  }
  const findings = new Findings(desired.name);
  const real = findNics(desired, nics, findings);
  checkOneName(desired, real, findings);
  if (findings.refusals.length === 0) return plan({ ...input, desired: renamed(desired, real) });
  return { input, action: "change", changes: [], steps: [], interrupts: false, findings };
}
