/** A small plan that a run makes for itself, to mend or undo something. It goes the way of any other. */
import type { Config } from "../model/config.js";
import type { DesiredHost } from "../model/desired.js";

export const configOf = (hosts: readonly DesiredHost[]): Config => ({
  engine: {},
  desired: { hosts, maxUnavailable: { count: 1 }, allow: [], prune: [] },
  files: [],
  locate: () => ({}),
});
