import { spawn } from "node:child_process";
import { resolve } from "node:path";
import { format } from "node:util";
import { vi } from "vitest";
import { runCommandLine } from "../../src/node/cli/program.ts";

export const CLI = resolve("dist/cli.js");

const jsonIn = (stdout) => (/^{.*}\n$/s.test(stdout) ? JSON.parse(stdout) : undefined);

/** Runs a command in this process, which is quicker and counts for coverage. Await one before starting the next. */
export async function command(...words) {
  const output = { stdout: "", stderr: "" };
  const spies = Object.entries({ stdout: "log", stderr: "error" }).flatMap(([stream, method]) => {
    const write = (text) => {
      output[stream] += text;
      return true;
    };
    return [
      vi.spyOn(process[stream], "write").mockImplementation(write),
      vi.spyOn(console, method).mockImplementation((...parts) => write(`${format(...parts)}\n`)),
    ];
  });
  try {
    await runCommandLine(words);
    return { status: process.exitCode ?? 0, ...output, json: jsonIn(output.stdout) };
  } finally {
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}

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
    child.on("close", (status, signal) => done({ status, signal, ...output, json: jsonIn(output.stdout) }));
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
