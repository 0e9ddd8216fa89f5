/** Used when running from source. The bundle has precompiled validators, from `scripts/precompile-schemas.mjs`. */
import { Ajv, type ErrorObject, type ValidateFunction } from "ajv";

export type Validator = (data: unknown) => readonly ErrorObject[];

/** Compiles the schema on first use. */
export function validatorFor(schema: object, { allErrors = true }: { readonly allErrors?: boolean } = {}): Validator {
  let validate: ValidateFunction | undefined;
  return (data) => {
    validate ??= new Ajv({ allErrors, allowUnionTypes: true, validateSchema: false }).compile(schema);
    return validate(data) ? [] : (validate.errors ?? []);
  };
}
