// CEL's `matches`. RE2 never backtracks, but its time is that of the text times the pattern's size.
import { RE2JS } from "@bufbuild/re2";
import { type Budget, underWatchdog } from "./budget.ts";

const KEPT = 64;
const COMPILE_STEPS = 500;
/** Characters times instructions, up to which the worst case takes some milliseconds. */
const SURELY_QUICK = 200_000;
const FIX = "Use a simpler pattern, or match a shorter text.";

/** The library would compile the pattern anew for each item of a loop. */
const compiled = new Map<string, RE2JS>();

export function matches(text: string, pattern: string, budget: Budget): boolean {
  const watch = <T>(work: () => T): T => underWatchdog("The regular expression", FIX, work);
  budget.patterns ??= new Set();
  if (!budget.patterns.has(pattern)) budget.spend(COMPILE_STEPS + pattern.length * 20);
  const regex = compiled.get(pattern) ?? watch(() => RE2JS.compile(pattern));
  budget.patterns.add(pattern);
  const work = text.length * regex.re2().prog.inst.length;
  budget.spend(text.length / 8 + work / 256);
  // Out of the cache while it runs, since one that is stopped may be left in any state.
  compiled.delete(pattern);
  const result = work > SURELY_QUICK ? watch(() => regex.test(text)) : regex.test(text);
  if (compiled.size >= KEPT) compiled.clear();
  compiled.set(pattern, regex);
  return result;
}
