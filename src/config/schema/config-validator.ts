import schema from "../../../schemas/hostform.schema.json" with { type: "json" };
import { type Validator, validatorFor } from "./validators.js";

export const configErrors: Validator = validatorFor(schema);
