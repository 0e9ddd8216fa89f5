/** What a step does to a definition. Each names all that it acts on, and is stored in saved plans. */
import type { NetworkFields, ProfileFields, Role, Service } from "./desired.js";

interface OnNetwork {
  readonly dataCenter: string;
  readonly network: string;
}

interface OnProfile extends OnNetwork {
  readonly profile: string;
}

interface OnAssignment extends OnNetwork {
  readonly cluster: string;
}

export interface ClusterFields {
  readonly comment?: string;
  readonly services?: readonly Service[];
}

export type DefinitionOperation =
  | { readonly kind: "add-data-center"; readonly dataCenter: string; readonly level?: string }
  | {
      readonly kind: "add-cluster";
      readonly dataCenter: string;
      readonly cluster: string;
      readonly fields: ClusterFields;
      readonly cpuType?: string;
      readonly level?: string;
      readonly management?: string;
    }
  | { readonly kind: "update-cluster"; readonly cluster: string; readonly fields: ClusterFields }
  | { readonly kind: "remove-cluster"; readonly cluster: string }
  /** `withProfile` lets the engine make a vNIC profile of the network's name. */
  | (OnNetwork & { readonly kind: "add-network"; readonly fields: NetworkFields; readonly withProfile: boolean })
  | (OnNetwork & { readonly kind: "rename-network"; readonly from: string })
  | (OnNetwork & { readonly kind: "update-network"; readonly fields: NetworkFields })
  | (OnNetwork & { readonly kind: "remove-network" })
  | (OnNetwork & { readonly kind: "label-network" | "unlabel-network"; readonly label: string })
  | (OnProfile & { readonly kind: "add-profile" | "update-profile"; readonly fields: ProfileFields })
  | (OnProfile & { readonly kind: "remove-profile" })
  /** A network is always assigned as optional, and with no role. */
  | (OnAssignment & { readonly kind: "assign-network" | "unassign-network" })
  /** `roles` are all that the network has afterwards, besides management. */
  | (OnAssignment & {
      readonly kind: "update-assignment";
      readonly required?: boolean;
      readonly roles?: readonly Role[];
    });
