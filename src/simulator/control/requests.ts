import type { IncomingHttpHeaders } from "node:http";
import { managedAttachments } from "../core/devices.js";
import type { World } from "../core/world.js";
import type { Target } from "../http/engine.js";
import type { Request } from "../http/message.js";

export interface LoggedRequest {
  readonly method: string;
  /** Below the API URL and without parameters, such as `/hosts/ID/activate`. Outside the API, the whole path. */
  readonly path: string;
  /** The path with host, NIC and attachment ids written by name: `/hosts/{node1}/nics/{eth1}/attach`. */
  readonly namedPath: string;
  /** Query and matrix parameters. */
  readonly parameters: Readonly<Record<string, string>>;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
  /** A POST, PUT or DELETE to the API. Logging in and out is none. */
  readonly write: boolean;
  /** Undefined until the request has been answered or executed, and for good if a fault stopped it before that. */
  status?: number;
  /** With `cost: "real"`, how long the request kept a worker busy. */
  costMs?: number;
}

/** Every given field must hold. A string `path` equals the path or the named path; a pattern matches either. */
export type RequestFilter =
  | { readonly method?: string; readonly path?: string | RegExp; readonly write?: boolean }
  | ((request: LoggedRequest) => boolean);

export function matches(filter: RequestFilter, request: LoggedRequest): boolean {
  if (typeof filter === "function") return filter(request);
  const { method = request.method, path = request.path, write = request.write } = filter;
  const fits = (text: string): boolean => (typeof path === "string" ? text === path : text.search(path) >= 0);
  return method === request.method && write === request.write && (fits(request.path) || fits(request.namedPath));
}

function named(world: World, segments: readonly string[]): readonly string[] {
  const host = segments[0] === "hosts" ? world.host(segments[1] ?? "") : undefined;
  if (!host) return segments;
  const nameOf = (id: string): string | undefined =>
    id === host.id
      ? host.name
      : ([...host.deviceIds].find(([, each]) => each === id)?.[0] ??
        managedAttachments(host).find((each) => each.id === id)?.network.name);
  return segments.map((segment, index) => {
    const name = index % 2 === 1 ? nameOf(segment) : undefined;
    return name === undefined ? segment : `{${name}}`;
  });
}

export const logEntryOf = (
  world: World,
  { method, path, query, headers, body }: Request,
  target: Target | undefined,
): LoggedRequest => ({
  method,
  path: target ? `/${target.segments.join("/")}` : path,
  namedPath: target ? `/${named(world, target.segments).join("/")}` : path,
  parameters: Object.fromEntries([...(target?.matrix ?? []), ...query]),
  headers,
  body,
  write: target !== undefined && ["POST", "PUT", "DELETE"].includes(method),
});
