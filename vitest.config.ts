import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,tsx}"],
    // Tests spend much of their time waiting, so no core is kept free.
    maxWorkers: "100%",
    // Generous, because no test measures speed and CI machines are often busy.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
