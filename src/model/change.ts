export type FieldValue = string | readonly string[];

/** One field that changes. Null stands for a field that is not there. */
export interface Change {
  /** `path` joined by dots, such as `networks.storage.ipv4`. */
  readonly field: string;
  readonly path: readonly string[];
  readonly before: FieldValue | null;
  readonly after: FieldValue | null;
}
