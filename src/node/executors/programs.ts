import { execFile } from "node:child_process";
import { packageFile } from "../package-files.js";

/** The script that does jobs in a process of their own. */
export const processEntry = (): string => packageFile("dist/process-entry.js");

/**
 * Runs a program without a shell and gives its output. If it fails, the error is what it printed.
 * It is ended once its errors match `stopAt`.
 */
export function runProgram(
  program: string,
  args: string[],
  { stopAt, ...options }: { signal?: AbortSignal; cwd?: string; env?: NodeJS.ProcessEnv; stopAt?: RegExp } = {},
): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, { ...options, maxBuffer: 1 << 26 }, (error, stdout, stderr) => {
      if (!error) resolve(stdout);
      else reject(new Error(error.code === "ENOENT" ? `${program} was not found` : stderr.trim() || error.message));
    });
    let errors = "";
    child.stderr?.on("data", (text) => {
      errors += text;
      if (stopAt?.test(errors)) child.kill();
    });
  });
}

export function runInProcess(folder: string, name: string, signal?: AbortSignal): Promise<string> {
  return runProgram(process.execPath, [processEntry(), folder, name], { signal });
}
