#!/usr/bin/env node
// The `wirecall` program. It leaves ES modules at once, since each one costs start-up time.
import { createRequire } from "node:module";

createRequire(import.meta.url)("../cli/launch.cjs");
