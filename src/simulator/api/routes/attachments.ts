/** The attachment resources of engines from 3.6. Each write is a one-item `setupnetworks` that saves nothing. */
import { changeNetworks } from "../../core/agent.js";
import { applyDelta } from "../../core/delta/setup.js";
import { type ManagedAttachment, managedAttachments, unmanagedNetworks } from "../../core/devices.js";
import { withoutNetwork } from "../../core/layout.js";
import { checkStatusAllowsSetup } from "../../core/network-rules.js";
import { found } from "../../core/refusal.js";
import { lookUp } from "../../core/world.js";
import type { Fields } from "../../xml/write.js";
import { bodyOf, type Call, flagParameter, hostOf, itemOf, type Reply, type Routes } from "../call.js";
import { listed } from "../listing.js";
import { attachmentChangeOf } from "../read/networks.js";
import { completed } from "../render/action.js";
import { hostReference, resource, under } from "../render/common.js";
import { nicReference, renderAttachment } from "../render/nic.js";
import { lockedHost } from "./command.js";
import { deviceOf } from "./nics.js";

const ROOT = "network_attachment";

const isUnderNic = (call: Call): boolean => call.segments[2] === "nics";

function attachmentsOf(call: Call): ManagedAttachment[] {
  const base = isUnderNic(call) ? deviceOf(call).name : undefined;
  return managedAttachments(hostOf(call)).filter(({ attachment }) => base === undefined || attachment.base === base);
}

const attachmentOf = (call: Call): ManagedAttachment => itemOf(call, isUnderNic(call) ? 2 : 1, attachmentsOf(call));

const render = (call: Call, attachment: ManagedAttachment): Fields =>
  renderAttachment(call, hostOf(call), attachment, call.segments.slice(0, isUnderNic(call) ? 5 : 3).join("/"));

async function add(call: Call): Promise<Reply> {
  const change = attachmentChangeOf(call, bodyOf(call, ROOT));
  const host = lockedHost(call);
  await applyDelta(call.world, host, {
    modifiedAttachments: [{ ...change, nic: isUnderNic(call) ? { id: deviceOf(call).id } : change.nic }],
  });
  const added = managedAttachments(host).find(
    ({ id, network }) => id === change.id || lookUp([network], change.network ?? {}),
  );
  return { status: 201, root: ROOT, fields: render(call, found(added)) };
}

async function update(call: Call): Promise<Reply> {
  const change = attachmentChangeOf(call, bodyOf(call, ROOT));
  const host = lockedHost(call);
  const { id } = attachmentOf(call);
  await applyDelta(call.world, host, {
    modifiedAttachments: [{ ...change, id }],
    synchronizedIds: flagParameter(call, "override_configuration") ? [id] : [],
  });
  return { root: ROOT, fields: render(call, found(managedAttachments(host).find((each) => each.id === id))) };
}

async function remove(call: Call): Promise<Reply> {
  await applyDelta(call.world, lockedHost(call), { removedAttachments: [{ id: attachmentOf(call).id }] });
  return completed(call);
}

const list = (call: Call): Reply => listed(call, ROOT, attachmentsOf(call), (each) => render(call, each));

const get = (call: Call): Reply => ({ root: ROOT, fields: render(call, attachmentOf(call)) });

function renderUnmanaged(call: Call, { id, name, device }: ReturnType<typeof unmanagedNetworks>[number]): Fields {
  const host = hostOf(call);
  return resource(call, under(host, "unmanagednetworks"), id, {
    name,
    host_nic: nicReference(call, host, device),
    host: hostReference(call, host),
  });
}

export const ATTACHMENT_ROUTES: Routes = {
  "GET hosts/*/networkattachments": list,
  "GET hosts/*/nics/*/networkattachments": list,
  "POST hosts/*/networkattachments": add,
  "POST hosts/*/nics/*/networkattachments": add,
  "GET hosts/*/networkattachments/*": get,
  "GET hosts/*/nics/*/networkattachments/*": get,
  "PUT hosts/*/networkattachments/*": update,
  "PUT hosts/*/nics/*/networkattachments/*": update,
  "DELETE hosts/*/networkattachments/*": remove,
  "DELETE hosts/*/nics/*/networkattachments/*": remove,
  "GET hosts/*/unmanagednetworks": (call) =>
    listed(call, "unmanaged_network", unmanagedNetworks(hostOf(call)), (each) => renderUnmanaged(call, each)),
  "GET hosts/*/unmanagednetworks/*": (call) => ({
    root: "unmanaged_network",
    fields: renderUnmanaged(call, itemOf(call, 1, unmanagedNetworks(hostOf(call)))),
  }),
  "DELETE hosts/*/unmanagednetworks/*": async (call) => {
    const host = lockedHost(call);
    const { network } = itemOf(call, 1, unmanagedNetworks(host));
    await changeNetworks(call.world, host, () => {
      checkStatusAllowsSetup(host);
      return { layout: withoutNetwork(host.record, network), checkConnectivity: true };
    });
    return completed(call);
  },
};
