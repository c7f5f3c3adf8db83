// Runs every benchmark, or those whose names are given, each in a process and a home of its own.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";

const wanted = process.argv.slice(2);
const all = readdirSync(import.meta.dirname).flatMap(
  (file) => /^(.*)\.bench\.ts$/.exec(file)?.[1] ?? [],
);
const unknown = wanted.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from ${all.join(", ")}.`);
  process.exit(2);
}

const memory = Math.round(totalmem() / 2 ** 30);
console.log(`${cpus().length} x ${cpus()[0].model}, ${memory} GiB, Node ${process.version}`);
for (const name of wanted.length > 0 ? wanted : all) {
  console.log(`\n${name}`);
  const home = mkdtempSync(join(tmpdir(), "wirecall-bench-"));
  const script = join(import.meta.dirname, `${name}.bench.ts`);
  const { status } = spawnSync(process.execPath, ["--import", "tsx", "--expose-gc", script], {
    stdio: "inherit",
    env: { ...process.env, WIRECALL_HOME: home },
  });
  rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  if (status !== 0) process.exitCode = 1;
}
