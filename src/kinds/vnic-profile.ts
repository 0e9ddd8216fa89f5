import type { ProfileFields } from "../model/definitions/desired.js";
import { description, flag, link, orNone, settings } from "./codecs.js";
import { type Codec, field, type LinkTarget, type TableOf } from "./field.js";
import type { Kind } from "./kind.js";
import { qosEntries } from "./qos.js";

const USUAL_FILTER = "vdsm-no-mac-spoofing";

const FILTERS: LinkTarget = { describe: () => "network filter", among: ({ filters }) => filters };

const mode: Codec<boolean> = {
  ...flag,
  read: (element, path) => element.word(path)?.toLowerCase() === "enabled",
  write: (isOn) => (isOn ? "enabled" : "disabled"),
};

export const vnicProfile: Kind<TableOf<ProfileFields>> = {
  name: "vnicProfile",
  noun: "vNIC profile",
  section: "vnicProfiles",
  removal: "remove-network",
  rest: {
    collection: "vnicprofiles",
    list: "vnic_profiles",
    item: "vnic_profile",
    order: ["description", "network", "port_mirroring", "custom_properties", "pass_through", "qos"],
  },
  firstFields: ["description", "filter", "qos", "portMirroring", "passThrough", "migratable", "properties"],
  fields: {
    description,
    portMirroring: field(flag, "port_mirroring", "Whether the VM sees the network's traffic on its host.", {
      default: false,
    }),
    passThrough: field(
      mode,
      "pass_through/mode",
      "Whether the VM gets a virtual function of the NIC. It excludes `portMirroring`, `qos` and `filter`.",
      { default: false, since: "passThrough" },
    ),
    migratable: field(
      flag,
      "migratable",
      "Whether the VM can migrate. It can be `false` only with `passThrough`, and that is the default for a new passthrough profile.",
      {
        default: true,
        since: "migratable",
        initial: ({ passThrough }) => !passThrough,
        isImported: ({ passThrough }) => passThrough === true,
      },
    ),
    filter: field(orNone(link(FILTERS)), "network_filter/@id", `A network filter, such as \`${USUAL_FILTER}\`.`, {
      default: null,
      since: "networkFilters",
      initial: ({ passThrough }) => (passThrough ? null : USUAL_FILTER),
    }),
    qos: field(orNone(link(qosEntries("vm"))), "qos/@id", "An existing QoS entry for VM networks.", {
      default: null,
      since: "profileQos",
    }),
    properties: field(
      settings,
      "custom_properties/custom_property",
      "Custom properties. Complete when written. The engine does not show which it knows, so the plan only notes one that no profile has yet.",
      { default: {} },
    ),
  },
};
