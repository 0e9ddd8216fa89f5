/** Runs before each test file, even where files share their modules. */
import { afterAll } from "vitest";
import { expectValidBodies } from "./valid-bodies.js";

// Once for each file, since loading a schema takes longer than most tests.
afterAll(expectValidBodies);
