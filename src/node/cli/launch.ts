#!/usr/bin/env node
// The installed command. Node 22 and later can keep what they compile, but only of files that load after they are asked to.
import module from "node:module";

(module as { enableCompileCache?(): void }).enableCompileCache?.();
await import(new URL("command.js", import.meta.url).href);
