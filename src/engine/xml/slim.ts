/** Parsing is most of what a large plan costs, and most of an answer is never read. */

/** A reader that needs one of these must take it off the list. */
const UNREAD = [
  "actions",
  "active",
  "ad_aggregator_id",
  "ad_partner_mac",
  "auto_numa_status",
  "automatic_pm_enabled",
  "certificate",
  "device_passthrough",
  "external_status",
  "hardware_information",
  "kdump_status",
  "ksm",
  "libvirt_version",
  "live_snapshot_support",
  "max_scheduling_memory",
  "migrating",
  "numa_supported",
  "protocol",
  "public_key",
  "reinstallation_required",
  "reported_kernel_cmdline",
  "se_linux",
  "selinux",
  "transparent_hugepages",
  "update_available",
  "vgpu_placement",
];

const UNREAD_ELEMENT = new RegExp(`<(${UNREAD.join("|")})(?: [^<>]*)?(?:/>|(?<!/)>.{0,2000}?</\\1>)`, "gs");
const REPORTS_IN_SYNC =
  /<reported_configurations>(?:[^<]*<(?!\/?reported_configurations|in_sync>f))*[^<]*<\/reported_configurations>/g;
/** Every NIC and attachment names its host. What follows tells that from a listed host, and from an event's. */
const OWN_HOST = /<host id="[^"<]*"\/>(?=<(?:network |host_nic |mac |\/host_nic>))/g;

/** Cuts links, indentation and unread elements. Only whole elements go, so a cut-off text stays invalid. */
export function slim(source: string): string {
  // Inside CDATA and comments, what looks like a tag is none.
  if (source.includes("<!")) return source;
  return source
    .replace(/<link\s[^<>]*\/>\s*/g, "")
    .replace(REPORTS_IN_SYNC, "")
    .replace(UNREAD_ELEMENT, "")
    .replace(/(<\w+(?: id="[^"<]*")?) href="[^"<]*"/g, "$1")
    .replace(/>\s+<(?=\w)/g, "><")
    .replace(/(<\/\w+>|["\w]\/>)\s+(?=<)/g, "$1")
    .replace(OWN_HOST, "");
}
