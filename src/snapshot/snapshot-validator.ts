import schema from "../../schemas/snapshot.schema.json" with { type: "json" };
import { type Validator, validatorFor } from "../config/schema/validators.js";

export const snapshotErrors: Validator = validatorFor(schema, { allErrors: false });
