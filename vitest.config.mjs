import { defineConfig } from "vitest/config";

// fmin's sources import each other without file extensions, so they have to pass through Vite.
const server = { deps: { inline: ["fmin"] } };
// In the process of a test, a routine that goes out of bounds throws.
const alias = [{ find: /\/kernels\.generated\.js$/, replacement: "/checked-kernels.generated.js" }];
const shared = { server, alias, maxWorkers: 2 };

const ENGINE_WINGS = ["base", "numerics", "device", "physics", "formats", "design", "report"];

export default defineConfig({
  test: {
    coverage: {
      include: ["src/**/*.ts"],
      // V8 cannot count the lines of WebAssembly.
      exclude: ["src/numerics/kernels/wasm/**", "**/*.generated.ts", "**/*.d.ts"],
      reporter: ["html", "json-summary", "text-summary"],
      thresholds: {
        lines: 90,
        ...Object.fromEntries(ENGINE_WINGS.map((wing) => [`src/${wing}/**`, { lines: 80 }])),
      },
    },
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
