import type { Call, ManualOperation, Operation } from "../../model/operation.js";
import type { Encoding } from "../dialect.js";
import { byId, serialize } from "../xml/build.js";
import { hostCall } from "./hosts.js";
import { action, type Draft, type Resolver } from "./resolver.js";
import { settingsCall } from "./settings.js";

function draftOf(operation: Operation | ManualOperation, names: Resolver, encoding: Encoding): Draft {
  switch (operation.kind) {
    case "save-networks":
      return action(`${names.hostPath()}/commitnetconfig`);
    case "add-label":
    case "remove-label": {
      const { label } = operation;
      const path = `${names.devicePath(operation.interface)}/${encoding.labels.segment}`;
      if (operation.kind === "add-label") return { method: "POST", path, body: byId(encoding.labels.item, label) };
      return { method: "DELETE", path: `${path}/${names.segment(label, "label", label)}` };
    }
    case "set-networks":
    case "remove-unmanaged":
    case "create-bond":
    case "delete-bond":
    case "attach":
    case "detach":
    case "update-nic":
      return encoding.networkCall(operation, names);
    case "set-power-management":
    case "add-agent":
    case "update-agent":
    case "remove-agent":
    case "create-tag":
    case "assign-tag":
    case "unassign-tag":
    case "grant":
      return settingsCall(operation, names, encoding);
    default:
      return hostCall(operation, names, encoding);
  }
}

/** The one way from an operation to a call, whether it is to be shown or sent. */
export function encode(operation: Operation | ManualOperation, names: Resolver, encoding: Encoding): Call {
  const { method, path, body } = draftOf(operation, names, encoding);
  if (!body) return { method, path };
  const refuse = (element: string): void =>
    names.require(
      false,
      `the value for <${element}> holds a character that XML cannot carry, such as a control character`,
    );
  return { method, path, body: serialize(body, refuse) };
}
