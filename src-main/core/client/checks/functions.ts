// CEL's functions, each of which pays for its work before it does it.
import { celEnv, type CelEnv, celError, type CelFunc, celFunc, celMethod } from "@bufbuild/cel";
import { type CelList, type CelResult, CelScalar, type CelValue, listType } from "@bufbuild/cel";
import { strings } from "@bufbuild/cel/ext";
import { type Budget, isOverBudget } from "./budget.ts";
import { costOf } from "./costs.ts";
import { matches } from "./matches.ts";

type Call = (id: number, target: CelValue | undefined, args: CelValue[]) => CelResult | undefined;

const { DYN, INT, STRING } = CelScalar;
const LIST = listType(DYN);

function codePoints(text: string): bigint {
  let count = text.length;
  if (!/[\ud800-\udbff]/.test(text)) return BigInt(count);
  for (let at = 0; at < text.length; at++) if ((text.codePointAt(at) ?? 0) > 0xffff) count--;
  return BigInt(count);
}

/** The library's own make an array of a string's characters, and nest the lists that they join. */
const LEANER: CelFunc[] = [
  celFunc("size", [STRING], INT, codePoints),
  celMethod("size", STRING, [], INT, function () {
    return codePoints(this);
  }),
  celFunc("_+_", [LIST, LIST], LIST, (left: CelList, right: CelList) => [...left, ...right]),
];

/**
 * An environment that charges `budget()`. The charge is thrown from outside the library's own
 * `catch`, so it is never an error value, which `||` or `exists` could absorb.
 */
export function meteredEnvironment(funcs: CelFunc[], budget: () => Budget): CelEnv {
  const environment = celEnv({ funcs: [...strings, ...LEANER, ...funcs] });

  const callMatches: Call = (id, text, [pattern, ...more]) => {
    if (typeof text !== "string" || typeof pattern !== "string" || more.length > 0) return;
    try {
      return matches(text, pattern, budget());
    } catch (error) {
      if (isOverBudget(error)) throw error;
      return celError(error, id);
    }
  };

  function find(name: string): { call: Call } | undefined {
    if (name === "matches") return { call: callMatches };
    const overloads = environment.funcs.find(name);
    const cost = costOf(name);
    return (
      overloads && {
        call(id, target, args) {
          // Less than a step is a part of the one that the operator itself costs.
          const steps = target === undefined ? cost(...args) : cost(target, ...args);
          if (steps >= 1) budget().spend(steps);
          return overloads.call(id, target, args);
        },
      }
    );
  }

  return Object.create(environment, { funcs: { value: { find } } }) as CelEnv;
}
