import type { BootMethod, Reference, Settings } from "../model.js";

export interface Assignment {
  readonly family: "v4" | "v6";
  readonly method?: BootMethod;
  readonly address?: string;
  readonly netmask?: string;
  readonly gateway?: string;
}

/** Throughout, an absent part is kept and a present one replaces what was there. */
export interface AttachmentChange {
  readonly id?: string;
  readonly network?: Reference;
  readonly nic?: Reference;
  readonly assignments?: readonly Assignment[];
  readonly dns?: readonly string[];
  readonly properties?: Settings;
  readonly qos?: Settings;
}

export interface BondChange extends Reference {
  readonly slaves?: readonly Reference[];
  readonly options?: Settings;
}

/** The incremental `setupnetworks` of engines from 3.6, which single attachment and label calls also run. */
export interface Delta {
  readonly modifiedBonds?: readonly BondChange[];
  readonly removedBonds?: readonly Reference[];
  readonly modifiedAttachments?: readonly AttachmentChange[];
  readonly removedAttachments?: readonly AttachmentChange[];
  /** By name. No request can say this; the engine does after a cluster move. */
  readonly removedUnmanaged?: readonly string[];
  readonly synchronizedIds?: readonly string[];
  readonly modifiedLabels?: readonly { readonly label: string; readonly nic: Reference }[];
  readonly removedLabels?: readonly string[];
  readonly checkConnectivity?: boolean;
  readonly connectivityTimeout?: number;
  readonly save?: boolean;
  /** The engine makes this change by itself, in the background. */
  readonly pushed?: boolean;
}
