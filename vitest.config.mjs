import { defineConfig } from "vitest/config";

// fmin's sources import each other without file extensions, so they have to pass through Vite.
const shared = { server: { deps: { inline: ["fmin"] } }, maxWorkers: 2 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...shared,
          name: "core",
          include: ["test/**/*.test.mjs"],
          exclude: ["test/system/**"],
          testTimeout: 60_000,
          isolate: false,
        },
      },
      {
        test: {
          ...shared,
          name: "system",
          include: ["test/system/*.test.mjs"],
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
