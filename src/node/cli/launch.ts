#!/usr/bin/env node
import { runBundle } from "./compiled.js";

runBundle(new URL("command.cjs", import.meta.url));
