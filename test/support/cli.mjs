import { spawn } from "node:child_process";
import { resolve } from "node:path";

export const CLI = resolve("dist/cli.js");

/** Starts a program. `ended` gives its status and output, and its JSON if it printed any. */
export function launch(program, args, options = {}) {
  const child = spawn(program, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const ended = new Promise((done, fail) => {
    child.on("error", fail);
    child.on("close", (status, signal) =>
      done({
        status,
        signal,
        ...output,
        json: /^{.*}\n$/s.test(output.stdout) ? JSON.parse(output.stdout) : undefined,
      }),
    );
  });
  return { child, ended, output };
}

export const start = (args, options) => launch(process.execPath, [CLI, ...args], options);
export const fieldgrade = (args, options) => start(args, options).ended;

export async function until(holds, seconds = 60) {
  for (const deadline = Date.now() + 1000 * seconds; !(await holds()); ) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${holds}`);
    await new Promise((done) => setTimeout(done, 20));
  }
}
