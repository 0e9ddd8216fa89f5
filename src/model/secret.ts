/** Where a secret is kept. Only references travel through configurations and plans. */
export type SecretRef = { readonly env: string } | { readonly file: string };

/** Gives the value behind a reference, or throws a `HostformError`. */
export type SecretReader = (ref: SecretRef) => string;

export const describeSecret = (ref: SecretRef): string => ("env" in ref ? `env ${ref.env}` : `file ${ref.file}`);
