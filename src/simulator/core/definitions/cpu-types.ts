/** The CPU types that a cluster of each level can have. */

/** A model with its first and last level. */
const MODELS: readonly (readonly [RegExp, number, number?])[] = [
  [/^(Intel (Nehalem|Westmere) Family|IBM .+)$/, 3],
  [/^(Intel (Conroe|Penryn) Family|AMD Opteron G[123])$/, 3, 4.2],
  [/^(Intel (SandyBridge|Haswell) Family|AMD Opteron G[45])$/, 3.2],
  [/^Intel (Haswell|Broadwell)-noTSX Family$/, 3.5, 4.3],
  [/^Intel Broadwell Family$/, 3.5],
  [/^Intel Skylake Family$/, 4.1, 4.2],
  [/^(Intel (IvyBridge|Skylake Client|Skylake Server) Family|AMD EPYC)$/, 4.2],
  [/^Intel Cascadelake Server Family$/, 4.4],
  [/^Intel Icelake Server Family$/, 4.5],
];

/** A type that guards against speculative execution lists its mitigations up to 4.3, and is `Secure` from 4.4. */
export function isCpuTypeOf(level: number, type: string): boolean {
  const model = type.replace(level >= 4.4 ? /^Secure / : level >= 3.6 ? / (IBRS|IBPB|SSBD|MDS)\b/g : /^$/, "");
  return MODELS.some(([pattern, first, last = level]) => level >= first && level <= last && pattern.test(model));
}

export const vendorOf = (type: string): string | undefined => /Intel|AMD|IBM/.exec(type)?.[0];

const INTEL_FAMILIES = [
  "Conroe",
  "Penryn",
  "Nehalem",
  "Westmere",
  "SandyBridge",
  "IvyBridge",
  "Haswell-noTSX",
  "Haswell",
  "Broadwell-noTSX",
  "Broadwell",
  "Skylake",
  "Skylake Client",
  "Skylake Server",
  "Cascadelake Server",
  "Icelake Server",
];

const PLAIN_TYPES = [
  ...INTEL_FAMILIES.map((family) => `Intel ${family} Family`),
  ...[1, 2, 3, 4, 5].map((generation) => `AMD Opteron G${generation}`),
  "AMD EPYC",
  "IBM POWER8",
];

const variantsOf = (type: string): string[] => [
  type,
  ...[" IBRS", " IBRS SSBD", " IBRS SSBD MDS"].map((mitigations) => type.replace(" Family", `${mitigations} Family`)),
  ...(type.startsWith("Intel") || type === "AMD EPYC" ? [`Secure ${type}`] : []),
];

/** Those of a vendor go from the weakest to the best. */
export const cpuTypesOf = (level: number): string[] =>
  [...new Set(PLAIN_TYPES.flatMap(variantsOf))].filter((type) => isCpuTypeOf(level, type));
