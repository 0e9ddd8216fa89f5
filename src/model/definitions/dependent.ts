/** A VM or a template holds on to its cluster and the vNIC profiles of its interfaces, and an iSCSI bond to networks. */
export interface Dependent {
  readonly kind: "VM" | "template" | "iSCSI bond";
  readonly name: string;
  readonly clusterId?: string;
  readonly profileIds: readonly string[];
  readonly networkIds?: readonly string[];
  /** The MAC addresses of a VM's interfaces, in lower case. */
  readonly macs?: readonly string[];
  readonly running: boolean;
  readonly suspended?: boolean;
}
