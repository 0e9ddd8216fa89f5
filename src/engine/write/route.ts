/** Where an operation's call goes, as far as that follows without the engine. */
import { BOUNDARIES, releaseOf } from "../../model/boundaries.js";
import type { Cluster } from "../../model/current.js";
import type { Call, Operation } from "../../model/operation.js";
import { capabilitiesOf } from "../capabilities.js";
import { v3Dialect } from "../v3/dialect.js";
import { V4_DIALECT } from "../v4/dialect.js";
import { encode } from "./encode.js";
import { Resolver } from "./resolver.js";

const segmentsOf = ({ path }: Call): string[] => path.replace(/\?.*/s, "").split("/");

/** Whether two calls have one method and path. An id that `expected` has only by name may be any. */
export function hasRouteOf(call: Call, expected: Call): boolean {
  const segments = segmentsOf(call);
  const wanted = segmentsOf(expected);
  return (
    call.method === expected.method &&
    segments.length === wanted.length &&
    wanted.every((segment, index) => segment.startsWith("{") || segment === segments[index])
  );
}

/** The call of an operation on a host of which nothing is known, so that every id is a placeholder. */
function blankCall(operation: Operation, apiVersion: 3 | 4, release: string): Call {
  const capabilities = capabilitiesOf({ ...releaseOf(apiVersion, release), apiVersion }, "0");
  const cluster: Cluster = {
    id: "",
    name: "",
    level: "",
    comment: "",
    services: [],
    virt: true,
    gluster: false,
    capabilities,
    networks: [],
  };
  const names = new Resolver({ hostName: "host", cluster, fleet: { clusters: [] } }, apiVersion);
  return encode(operation, names, apiVersion === 4 ? V4_DIALECT : v3Dialect());
}

/** Whether a call is one that an operation can have. API v3 has two for some: without attachments, and with them. */
export const isCallOf = (call: Call, operation: Operation, apiVersion: 3 | 4): boolean =>
  ["0", BOUNDARIES.attachments.tag].some((release) => hasRouteOf(call, blankCall(operation, apiVersion, release)));
