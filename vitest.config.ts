import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,tsx}"],
    // Generous, because no test measures speed and CI machines are often busy.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
