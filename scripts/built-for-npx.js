// `npx wirecall` in a checkout runs `prepare` every time. This succeeds when that may be skipped.
import { existsSync } from "node:fs";

const isBuilt = existsSync(new URL("../out/cli/wirecall.cjs", import.meta.url));
process.exitCode = process.env.npm_command === "exec" && isBuilt ? 0 : 1;
