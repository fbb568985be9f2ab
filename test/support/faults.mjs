import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { onTestFinished, vi } from "vitest";

/** In place of a code: the call does nothing, and says nothing. */
export const IGNORED = "ignored";

/** For one test, a function of node:fs throws the code that `codeFor` gives for its arguments, if any. */
export function inject(name, codeFor) {
  const real = fs[name];
  fs[name] = (...args) => {
    const code = codeFor(...args);
    if (code === IGNORED) return undefined;
    if (code) throw Object.assign(new Error(`${code}: injected`), { code });
    return real(...args);
  };
  syncBuiltinESMExports();
  onTestFinished(() => {
    fs[name] = real;
    syncBuiltinESMExports();
  });
}

/** For one test, the platform is Windows and blocking waits take no time. */
export function onWindows() {
  const platform = Object.getOwnPropertyDescriptor(process, "platform");
  Object.defineProperty(process, "platform", { value: "win32" });
  const wait = vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  onTestFinished(() => {
    Object.defineProperty(process, "platform", platform);
    wait.mockRestore();
  });
}
