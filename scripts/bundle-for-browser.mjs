import { build } from "esbuild";

/** convict also reads files and command lines, for which it requires these. The engine uses neither ability. */
const UNUSED_BY_CONVICT = { fs: "module.exports = {};", "yargs-parser": "module.exports = () => ({ _: [] });" };

const leaveOutUnused = {
  name: "leave out what convict does not use",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^(fs|yargs-parser)$/ }, ({ path, importer }) =>
      /node_modules[/\\]convict[/\\]/.test(importer) ? { path, namespace: "unused" } : undefined,
    );
    onLoad({ filter: /./, namespace: "unused" }, ({ path }) => ({ contents: UNUSED_BY_CONVICT[path] }));
  },
};

/** One script for a page or a worker, its style sheet if it has one, and its sources. Any other import from Node is an error. */
export async function bundleForBrowser(entry) {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    outdir: "dist",
    bundle: true,
    minify: true,
    platform: "browser",
    target: ["chrome111", "firefox115", "safari16.4"],
    write: false,
    metafile: true,
    legalComments: "none",
    plugins: [leaveOutUnused],
    // convict knows the global object by Node's name for it.
    define: { global: "globalThis" },
  });
  const [script, style] = outputFiles.map(({ text }) => text);
  return { script, style, metafile };
}
