/** A role for a user or a group, by their names. */
export type Grant = { readonly role: string } & ({ readonly user: string } | { readonly group: string });
