import manifest from "../../package.json" with { type: "json" };

/** This release of hostform, such as `0.3.0`. */
export const RELEASE: string = manifest.version;
