/** The bond options whose value is the name of a NIC. */
export const NIC_OPTIONS: readonly string[] = ["primary", "active_slave"];

/** In lower case and with colons, however it was grouped. */
export const canonicalMac = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[:.-]/g, "")
    .replace(/..(?!$)/g, "$&:");
