import { defineConfig } from "vitest/config";

// fmin's sources import each other without file extensions, so they have to pass through Vite.
const server = { deps: { inline: ["fmin"] } };
// In the process of a test, a routine that goes out of bounds throws.
const alias = [{ find: /\/kernels\.generated\.js$/, replacement: "/checked-kernels.generated.js" }];
const shared = { server, alias, maxWorkers: 2 };

/**
 * Vitest looks an imported name up again at each use, through a getter, which slows the numerics down badly. The
 * source has no circles and reassigns no export, so each can be looked up once.
 */
const bindImportsOnce = {
  name: "bind imports once",
  enforce: "post",
  transform(code, path) {
    if (!/\/src\/.*\.ts$/.test(path) || path.includes("/node_modules/")) return undefined;
    const bound = (_, names, from) => `const ${names.replaceAll(" as ", ": ")} = await import(${from})`;
    return { code: code.replace(/^import (\{[^}]*\}) from ("\.[^"]*")/gm, bound), map: null };
  },
};

const ENGINE_WINGS = ["base", "numerics", "device", "physics", "formats", "design", "report"];

export default defineConfig({
  test: {
    coverage: {
      include: ["src/**/*.ts"],
      // V8 cannot count the lines of WebAssembly, and the page runs in a browser.
      exclude: ["src/numerics/kernels/wasm/**", "src/web/page/**", "**/*.generated.ts", "**/*.d.ts"],
      reporter: ["html", "json-summary", "text-summary"],
      thresholds: {
        lines: 90,
        ...Object.fromEntries(ENGINE_WINGS.map((wing) => [`src/${wing}/**`, { lines: 80 }])),
      },
    },
    projects: [
      {
        plugins: [bindImportsOnce],
        test: {
          ...shared,
          name: "core",
          include: ["test/**/*.test.mjs"],
          exclude: ["test/system/**"],
          testTimeout: 60_000,
          isolate: false,
          tags: [{ name: "slow", description: "Left out of npm test, and run by npm run test:long." }],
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
