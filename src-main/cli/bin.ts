#!/usr/bin/env node
// The command line as an ES module, at a path that scripts use. The `wirecall` program is
// ./launch.ts itself, which is spared the start of Node's module loader.
import { createRequire } from "node:module";

createRequire(import.meta.url)("../cli/wirecall.cjs");
