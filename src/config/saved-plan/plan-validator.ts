import schema from "../../../schemas/plan.schema.json" with { type: "json" };
import { type Validator, validatorFor } from "../schema/validators.js";

export const planErrors: Validator = validatorFor(schema, { allErrors: false });
