// What the benchmarks share. Each tests/bench/*.bench.ts is a script that prints its own rows.

export function median(values: number[]) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The milliseconds that something takes. */
export async function timed(work: () => unknown) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** Runs the measurements in turn, so that noise falls on all alike, and gives each one's median. */
export async function medians<Name extends string>(
  rounds: number,
  measurements: Record<Name, () => number | Promise<number>>,
) {
  const names = Object.keys(measurements) as Name[];
  const samples = names.map(() => [] as number[]);
  for (let round = 0; round < rounds; round++) {
    for (const [at, name] of names.entries()) samples[at].push(await measurements[name]());
  }
  return Object.fromEntries(names.map((name, at) => [name, median(samples[at])])) as Record<
    Name,
    number
  >;
}

export function figure(value: number, unit = "") {
  const digits =
    Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return `${value.toLocaleString("en-US", digits)} ${unit}`.trim();
}

/** Prints one result. A target that does not hold makes the run fail. */
export function report(work: string, measured: string, target?: { text: string; holds: boolean }) {
  const verdict = target ? `  [${target.holds ? "holds" : "MISSED"}: ${target.text}]` : "";
  console.log(`  ${work}: ${measured}${verdict}`);
  if (target && !target.holds) process.exitCode = 1;
}
