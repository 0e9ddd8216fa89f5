/** Which compatibility levels a host supports. No API shows that, so it follows from the versions of its software. */
import { isAtLeast } from "./boundaries.js";
import type { Hardware } from "./current.js";

/** The first release of VDSM that reports each level, and the libvirt without which it does not (its dsaversion.py). */
const NEEDED: Readonly<Record<string, { readonly VDSM: string; readonly libvirt?: string }>> = {
  "3.4": { VDSM: "4.14" },
  "3.5": { VDSM: "4.16" },
  "3.6": { VDSM: "4.17" },
  "4.0": { VDSM: "4.18" },
  "4.1": { VDSM: "4.19" },
  "4.2": { VDSM: "4.20" },
  "4.3": { VDSM: "4.30" },
  "4.4": { VDSM: "4.40" },
  "4.5": { VDSM: "4.40.30", libvirt: "6.6" },
  "4.6": { VDSM: "4.40.60", libvirt: "7.0" },
  "4.7": { VDSM: "4.50", libvirt: "7.10" },
};

const versionIn = (text: string | undefined): string | undefined => /[1-9]\d*(\.\d+)+/.exec(text ?? "")?.[0];

/** Such as `VDSM 4.30.46, below 4.40`. Undefined when the host supports the level, or does not say what it runs. */
export function shortfallFor(level: string, { agentVersion, libvirtVersion }: Hardware): string | undefined {
  const running = { VDSM: versionIn(agentVersion), libvirt: versionIn(libvirtVersion) };
  for (const software of ["VDSM", "libvirt"] as const) {
    const lowest = NEEDED[level]?.[software];
    const version = running[software];
    if (lowest && version && !isAtLeast(version, lowest)) return `${software} ${version}, below ${lowest}`;
  }
  return undefined;
}
