import type { DesiredFleet, EngineSettings, KeyPath } from "./desired.js";
import type { Diagnostic, SourcePosition } from "./diagnostic.js";

/** One value of the merged files, and where it was written. What may be a secret is masked. */
export interface WrittenValue {
  readonly path: KeyPath;
  readonly value: string | number | boolean | string[] | Readonly<Record<string, string>>;
  readonly position: SourcePosition;
}

export interface RenderOptions {
  /** Only this host. */
  readonly host?: string;
  /** The cluster of that host, where the files state none. */
  readonly cluster?: string;
}

export interface FileText {
  readonly name: string;
  /** With the line endings that the file has. */
  readonly text: string;
  /** 0 for the configuration's own files, and from 1 for each overlay in its order. */
  readonly layer: number;
}

/** Valid configuration files, merged. */
export interface Config {
  readonly engine: EngineSettings;
  readonly desired: DesiredFleet;
  readonly files: readonly string[];
  /** What is valid but probably not meant, such as a template that was not filled in. Omitted when there is nothing. */
  readonly warnings?: readonly Diagnostic[];
  /** Where a key was written, through profiles and anchors; failing that, the nearest key above it. */
  locate(path: KeyPath): Pick<Diagnostic, "position" | "excerpt">;
  /** Every value, once ranges and profiles are expanded. Only a configuration that was read from text has it. */
  render?(options?: RenderOptions): Iterable<WrittenValue>;
  /** What it was read from, in order. */
  readonly texts?: readonly FileText[];
  /** Reads it again with other texts for some files, by their names. Throws a `HostformError` if they are not valid. */
  withTexts?(texts: ReadonlyMap<string, string>): EditableConfig;
}

export type EditableConfig = Config & Required<Pick<Config, "texts" | "withTexts">>;
