// The entry of the bundled command.
import { runCommandLine } from "./program.js";

// A reader that leaves early, as `head` does, must not end the run.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

runCommandLine(process.argv.slice(2));
// Nothing is pending by then, and Node would spend 20 ms on freeing memory.
process.on("beforeExit", () => process.exit());
