/** Something that a file cannot say about a host or a definition. */
export interface Remark {
  /** Such as `host gs1` or `network storage`. */
  readonly subject: string;
  /** As in a plan. Undefined where it is about the whole subject. */
  readonly field?: string;
  readonly message: string;
}
