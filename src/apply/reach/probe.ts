/**
 * The engine has no ping, but a search for iSCSI targets makes a host open a TCP connection. The answer is the same
 * whatever went wrong, and only the engine's event has the words of the host's iscsiadm.
 */
import { EngineError } from "../../engine/engine-error.js";
import { PROBE_PORT } from "../../model/defaults.js";
import type { LiveHost } from "../live-host.js";
import { Pacing } from "../poll.js";
import { sendUntilLanded } from "../resend.js";
import type { Peer } from "./peers.js";

const AGENT_FAILURE = 10802;

/** The engine drops a host's further events of that code for this long. */
const FLOOD_MS = 30_000;

const FAILED_SEARCH = /Failed discovery of iSCSI targets/;

/** A refused connection is an answer too. A healthy path also ends in "iSCSI PDU timed out", which is no time-out of TCP. */
const ANSWERED = /additional header segment|failed to receive a PDU|Connection refused|Connection reset/;
const UNANSWERED = /No route to host|Network is unreachable|connect to \S+ timed out/;

export type Probed =
  { readonly result: "reached" | "unlogged" } | { readonly result: "unreached" | "unknown"; readonly why: string };

/** Undefined when the peer turns out to have iSCSI targets. */
async function search(
  { run: { engine, settings }, context }: LiveHost,
  { address }: Peer,
): Promise<EngineError | undefined> {
  const operation = { kind: "iscsi-discover", portal: { address, port: PROBE_PORT } } as const;
  const send = () => engine.send(operation, context, settings.secrets);
  try {
    await sendUntilLanded({ send, hasLanded: async () => false, warn: () => undefined }, settings);
    return undefined;
  } catch (error) {
    // Any other failure leaves the check unfinished, and so still owed.
    if (error instanceof EngineError && ["refused", "forbidden"].includes(error.failure)) return error;
    throw error;
  }
}

async function probeAndRead(host: LiveHost, peer: Peer): Promise<Probed> {
  const { engine } = host.run;
  const afterId = await engine.newestEventId();
  const refusal = await search(host, peer);
  if (!refusal) return { result: "reached" };
  if (!FAILED_SEARCH.test(refusal.message))
    return { result: "unknown", why: `the engine did not make the probe. ${refusal.message.replace(/\.$/, "")}` };

  const portals = [`=${peer.address}:${PROBE_PORT},`, `=[${peer.address}]:${PROBE_PORT},`];
  const events = await engine.readEvents(host.existing(), afterId, AGENT_FAILURE);
  const words = events.findLast(({ description }) => portals.some((one) => description.includes(one)))?.description;
  if (words === undefined) return { result: "unlogged" };
  if (ANSWERED.test(words)) return { result: "reached" };
  const why = UNANSWERED.exec(words)?.[0];
  return why
    ? { result: "unreached", why }
    : { result: "unknown", why: "the engine's event does not say how the probe ended" };
}

export function probe(host: LiveHost, peer: Peer): Promise<Probed> {
  return probeAndRead(host, peer).catch((error: unknown) => {
    if (!(error instanceof EngineError) || error.failure !== "forbidden") throw error;
    return { result: "unknown", why: "this login may not read the engine's events" };
  });
}

/** Probes until the engine logs the result, which it does not soon after another. */
export async function probeUntilLogged(host: LiveHost, peer: Peer): Promise<Probed> {
  const { pollMs, timeoutMs } = host.run.settings;
  let probed = await probe(host, peer);
  const pacing = new Pacing(pollMs);
  const limitMs = Math.min(FLOOD_MS, timeoutMs);
  for (let isLast = false; probed.result === "unlogged" && !isLast; ) {
    await pacing.pause(limitMs);
    isLast = pacing.elapsedMs >= limitMs;
    probed = await probe(host, peer);
  }
  return probed.result === "unlogged" ? { result: "unknown", why: "the engine logged no event for the probe" } : probed;
}
