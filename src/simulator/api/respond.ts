/** Runs a call and turns its outcome, or its refusal, into an HTTP response. */

import { Crash, internalError, NotFound, Refusal } from "../core/refusal.js";
import { containerPage, type Response, typed, withHeaders } from "../http/message.js";
import { Malformed } from "../xml/element.js";
import { DECLARATION, writeElement } from "../xml/write.js";
import { type Call, ContainerError, flagParameter, idAt, type Reply, versionOf } from "./call.js";
import { chargeForHosts } from "./cost.js";
import { followed, followPaths } from "./follow.js";
import { hostCache } from "./host-cache.js";
import { actionReply, faultFields } from "./render/action.js";
import { handlerOf } from "./router.js";

const document = ({ root, fields }: Reply): string => DECLARATION + writeElement(root, fields);

const xmlResponse = (status: number, body: string): Response => typed(status, "application/xml;charset=UTF-8", body);

export const faultResponse = (api: 3 | 4, fault: Pick<Refusal, "status" | "reason" | "detail">): Response =>
  xmlResponse(fault.status, document({ root: "fault", fields: faultFields(api, fault) }));

function malformedResponse(call: Call, { kind, message }: Malformed): Response {
  if (versionOf(call) >= 4) {
    const reason = { syntax: "Request syntactically incorrect.", value: "Invalid value", id: "Operation failed" }[kind];
    return faultResponse(call.api, { status: 400, reason, detail: message });
  }
  if (kind === "id") return typed(400, "text/plain", message);
  const fields = {
    message: "Request syntactically incorrect. See the link description below for the correct usage:",
    detailedLink: {
      "@href": `${call.base}/${call.segments.join("/")}`,
      "@rel": call.method.toLowerCase(),
      description: message,
    },
  };
  return xmlResponse(400, document({ root: "usage_message", fields }));
}

const crashResponse = (call: Call): Response =>
  versionOf(call) >= 3.5 && versionOf(call) < 4
    ? xmlResponse(500, document({ root: "fault", fields: { reason: "Operation Failed" } }))
    : containerPage(call.world.release, 500);

/** A GET inside the engine, which inherits the headers of the call and none of its parameters. */
export function readInside(call: Call, href: string): Reply {
  const query = new URLSearchParams(
    call.query.has("all_content") ? { all_content: call.query.get("all_content") ?? "" } : {},
  );
  const inner = { ...call, method: "GET", segments: href.slice(call.base.length + 1).split("/"), query, matrix: query };
  return handlerOf(inner)(inner) as Reply;
}

/** Volumes cannot be followed on a list that has a cluster without Gluster: an error, and later a silent skip. */
function pathsToFollow(call: Call): ReturnType<typeof followPaths> {
  const paths = followPaths(call);
  if (call.segments.join() !== "clusters" || call.world.clusters.every(({ gluster }) => gluster)) return paths;
  const others = paths.filter(([member]) => member !== "gluster_volumes");
  if (others.length < paths.length && versionOf(call) < 4.5) throw new Crash();
  return others;
}

function get(call: Call): string {
  const render = (): string => document(followed(call, handlerOf(call)(call) as Reply, pathsToFollow(call)));
  const host =
    call.segments[0] === "hosts" && !flagParameter(call, "force") ? call.world.host(idAt(call, 0)) : undefined;
  if (host) chargeForHosts(call, 1);
  // A host's figures move with each poll, and its LUNs belong to no host, so those are never cached.
  return host && !call.segments.some((segment) => segment === "statistics" || segment === "storage")
    ? hostCache(call)(host, render)
    : render();
}

/** `async` runs the command in the background, and its refusal is lost. */
async function write(call: Call): Promise<Reply> {
  const handler = handlerOf(call);
  const detachable = call.method !== "POST" || call.segments.at(-1) === "setupnetworks";
  if (!detachable || !flagParameter(call, "async")) return handler(call);
  (async (): Promise<Reply> => handler(call))().catch(() => undefined);
  return call.method === "PUT"
    ? call.read(`${call.base}/${call.segments.join("/")}`)
    : { ...actionReply(call, undefined, "pending"), status: 202 };
}

export async function respond(call: Call): Promise<Response> {
  try {
    if (!/xml|\*\/\*/.test(call.headers.accept ?? "*/*")) throw new ContainerError(406);
    const reply = call.method === "GET" ? get(call) : await write(call);
    if (call.failsAfter && (typeof reply === "string" || (reply.status ?? 200) < 400)) throw internalError();
    if (typeof reply === "string") return xmlResponse(200, reply);
    const response = xmlResponse(reply.status ?? 200, document(reply));
    return reply.status === 201 ? withHeaders(response, { Location: String(reply.fields["@href"]) }) : response;
  } catch (error) {
    if (error instanceof Refusal) return faultResponse(call.api, error);
    if (error instanceof Malformed) return malformedResponse(call, error);
    if (error instanceof NotFound)
      return versionOf(call) < 3.6 ? containerPage(call.world.release, 404) : { status: 404 };
    if (error instanceof ContainerError) return containerPage(call.world.release, error.status);
    if (error instanceof Crash) return crashResponse(call);
    throw error;
  }
}
