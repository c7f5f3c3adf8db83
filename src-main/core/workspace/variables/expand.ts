import type { Budget } from "../../client/checks/budget.ts";
import type { Bindings } from "../../client/checks/expression.ts";
import { excerpt, type Span } from "../../codec/body/syntax/tree.ts";
import { type Place, WirecallError } from "../../errors.ts";
import { DEFAULT_MAX_MESSAGE_BYTES, formatBytes, MAX_NESTING } from "../../limits.ts";
import { MAX_WORKSPACE_FILE_BYTES } from "../../limits.ts";
import { placeAt } from "../../text.ts";
import type { Scope } from "../scope.ts";
import { refuseBare } from "./bare-values.ts";
import type { Variable, Variables } from "./lookup.ts";
import { missingError } from "./missing.ts";
import { BRACES, fillTemplate, type Syntax, type Use } from "./template.ts";

export type { MissingVariable } from "./missing.ts";

export interface Expander {
  /** `where` completes "in ...", as in "the address". `filled` gains the place of each value. */
  expand(text: string, where: string, syntax?: Syntax, filled?: Span[]): Promise<string>;
  /** Every variable and computed value that has gone into a text so far. */
  readonly used: Variable[];
  /** The values among those that will be others at the next call. */
  readonly madeUp: string[];
  /** True when it may leave a value out, or put something in its place. */
  readonly isPartial: boolean;
}

export interface ExpandOptions {
  /** Stands in for a secret, whose value is then neither needed nor used. */
  hide?: (variable: Variable) => string;
  /** Leaves what has no value as it is written. */
  lenient?: boolean;
  /** Leaves built-ins and computed values, which may change with each call, as they are written. */
  keepBuiltIns?: boolean;
  /** More names for computed values to read. They win over variables. */
  bindings?: Bindings;
  /** Ends a computation, or a secret's command. */
  signal?: AbortSignal;
  /** Gives what a secret's command prints, or nothing if it is not to run now. `used` is as above. */
  fetchSecret?: (
    variable: Variable,
    command: string,
    used: Variable[],
  ) => Promise<string | undefined>;
}

/** A text, with what is known of all that went into it. */
interface Value {
  text: string;
  secret?: boolean;
  /** It differs from call to call. */
  madeUp?: boolean;
  /** Names a part that came from a server or a data row, and one that a shell would act on. */
  foreign?: string;
  unsafe?: string;
  /** Why the text is not the real one. */
  standsIn?: "hidden" | "unknown" | "unfetched";
}

/** Where a value is wanted. `chain` are the variables on the way there. */
interface Site {
  where: string;
  chain: string[];
  place?: () => Place;
}

export const COMMAND = "the token command";
/** Stands for a secret whose command has not run. It is valid as metadata and as base64. */
export const UNFETCHED = "not-fetched-yet";

const SECRET_COMMAND = "the command of";
/** What a server's reply may put in a command: nothing that a shell gives a meaning. */
const SHELL_SAFE = /^(?!-)[\w.@:/=+-]*$/;
const FOREIGN: Partial<Record<Variable["source"], string>> = {
  capture: "captured",
  row: "data row's",
};

const joined = (text: string, parts: Value[]): Value => ({
  text,
  secret: parts.some((part) => part.secret),
  madeUp: parts.some((part) => part.madeUp),
  foreign: parts.find((part) => part.foreign)?.foreign,
  unsafe: parts.find((part) => part.unsafe)?.unsafe,
  standsIn: parts.find((part) => part.standsIn)?.standsIn,
});

const within = ({ where, chain }: Site): string =>
  chain.length > 0 ? `{{${chain.at(-1)}}}, in ${where},` : where;

const judged = (value: Value): Value => ({
  ...value,
  unsafe: value.foreign && !SHELL_SAFE.test(value.text) ? value.foreign : undefined,
});

function refuseInCommand({ unsafe }: Value, { where }: Site): void {
  if (unsafe === undefined || !(where === COMMAND || where.startsWith(SECRET_COMMAND))) return;
  const message = `The ${unsafe} holds characters that a shell would act on.`;
  throw new WirecallError("variable", message, { fix: `Keep it out of ${where}.` });
}

function refuseOver(limit: number, size: number, what: string): void {
  if (size <= limit) return;
  throw new WirecallError("limit", `${what} over the limit of ${formatBytes(limit)}.`, {
    fix: "Look for variables that repeat one another.",
  });
}

/** Expands the texts of one call. A named variable has one value throughout. */
export function createExpander(
  scope: Scope,
  variables: Variables,
  { hide, lenient, keepBuiltIns, bindings, signal, fetchSecret }: ExpandOptions = {},
): Expander {
  const used: Variable[] = [];
  const madeUp: string[] = [];
  const known = new Map<string, Value>();
  const hiddenExpressions: string[] = [];
  let total = 0;
  /** One for all the computed values of a call. */
  let budget: Budget | undefined;

  function take(variable: Variable, value: Value): Value {
    used.push({ ...variable, value: value.text });
    if (value.madeUp) madeUp.push(value.text);
    return value;
  }

  async function fetch(variable: Variable, written: string, inner: Site): Promise<Value> {
    const where = `${SECRET_COMMAND} {{${variable.name}}}`;
    const command = await expandNested(written, { ...inner, where });
    const text = command.standsIn ? undefined : await fetchSecret?.(variable, command.text, used);
    const fetched = { ...variable, command: command.text };
    if (text !== undefined) return take(fetched, { text, secret: true });
    if (lenient) return { text: `{{${variable.name}}}`, standsIn: "unknown" };
    return take(fetched, { text: UNFETCHED, secret: true, standsIn: "unfetched" });
  }

  async function lookUp(name: string, site: Site): Promise<Value> {
    const { where, chain, place } = site;
    if (chain.includes(name) || chain.length >= MAX_NESTING) {
      const loop = [...chain.slice(Math.max(chain.indexOf(name), 0)), name].join(" → ");
      throw new WirecallError("variable", `The variable {{${name}}} depends on itself: ${loop}.`);
    }
    const failed = scope.row?.has(name) ? undefined : scope.uncaptured?.get(name);
    if (failed !== undefined) {
      const message = `The variable {{${name}}} in ${where} is unknown: ${failed} failed to capture it.`;
      throw new WirecallError("variable", message, { fix: "Mend that request.", place: place?.() });
    }
    const found = await variables.find(name);
    if (hide && found?.secret) return { text: hide(found), secret: true, standsIn: "hidden" };
    if (found?.make) {
      if (keepBuiltIns) return { text: `{{${name}}}`, standsIn: "unknown" };
      return take(found, { text: await found.make(), madeUp: name !== BRACES });
    }
    const inner = { ...site, chain: [...chain, name] };
    let value: Value;
    if (found?.command !== undefined) {
      value = await fetch(found, found.command, inner);
    } else if (found?.value === undefined) {
      if (lenient) return { text: `{{${name}}}`, standsIn: "unknown" };
      throw missingError({ name, found, within: within(site) }, scope, variables, place?.());
    } else {
      used.push(found);
      const foreign = FOREIGN[found.source] && `${FOREIGN[found.source]} {{${name}}}`;
      // Only what the workspace itself defines is a template. A reply, a row or a secret stays text.
      value =
        found.source === "file"
          ? await expandNested(found.value, inner)
          : judged({ text: found.value, secret: found.secret, foreign });
    }
    known.set(name, value);
    return value;
  }

  async function computed({ name, expression = "" }: Use, site: Site): Promise<Value> {
    const written: Value = { text: `{{${name}}}`, standsIn: "unknown" };
    if (keepBuiltIns) return written;
    const { Budget, compute, formulaOf, inputsOf } = await import("./computed.ts");
    const explained = async <T>(step: () => T | Promise<T>): Promise<T> => {
      try {
        return await step();
      } catch (cause) {
        if (!(cause instanceof WirecallError) || cause.code === "cancelled") throw cause;
        const message = `{{${excerpt(name)}}} in ${within(site)} cannot be computed. ${cause.message}`;
        const code = cause.code === "limit" ? "limit" : "variable";
        throw new WirecallError(code, message, { fix: cause.fix, place: site.place?.() });
      }
    };
    const formula = await explained(() => formulaOf(expression));
    const isVariable = (one: string): boolean => variables.has(one) || !!scope.uncaptured?.has(one);
    const { names, readsClock } = await explained(() => inputsOf(formula, isVariable, bindings));
    const inputs = new Map<string, Value>();
    for (const one of names) inputs.set(one, known.get(one) ?? (await lookUp(one, site)));
    const traits = joined("", [...inputs.values(), { text: "", madeUp: readsClock }]);
    const { secret = false, standsIn } = traits;
    if (standsIn === "unknown") return written;
    if (standsIn === "unfetched") return { ...traits, text: UNFETCHED };
    if (hide && standsIn === "hidden") {
      if (!hiddenExpressions.includes(expression)) hiddenExpressions.push(expression);
      const standIn = `computed_${hiddenExpressions.indexOf(expression) + 1}`;
      return { ...traits, text: hide({ name: standIn, source: "computed", secret }) };
    }
    const values = new Map([...inputs].map(([one, { text }]) => [one, text]));
    const text = await explained(() =>
      compute(formula, {
        values,
        now: variables.now,
        holdsSecret: secret,
        bindings,
        budget: (budget ??= new Budget(signal)),
      }),
    );
    return take({ name, source: "computed", secret }, judged({ ...traits, text }));
  }

  async function valueOf(use: Use, site: Site): Promise<Value> {
    signal?.throwIfAborted();
    const value =
      use.expression === undefined
        ? (known.get(use.name) ?? (await lookUp(use.name, site)))
        : await computed(use, site);
    refuseInCommand(value, site);
    return value;
  }

  async function expandNested(template: string, site: Site): Promise<Value> {
    const parts = new Set<Value>();
    let size = 0;
    const text = await fillTemplate(template, "plain", async (use) => {
      const part = await valueOf(use, site);
      size += part.text.length + 1;
      refuseOver(MAX_WORKSPACE_FILE_BYTES, size, `The variable {{${site.chain[0]}}} is`);
      parts.add(part);
      return part.text;
    });
    return joined(text, [...parts]);
  }

  function expand(text: string, where: string, syntax?: Syntax, filled?: Span[]): Promise<string> {
    const placeOf = (use: Use): Site["place"] =>
      where === "the body" ? () => placeAt(text, use.start) : undefined;
    return fillTemplate(
      text,
      syntax ?? "plain",
      async (use) => {
        const value = await valueOf(use, { where, chain: [], place: placeOf(use) });
        const isBare = !use.quote && !lenient && (syntax === "json" || syntax === "cel");
        if (isBare) refuseBare(value.text, () => used.find(({ name }) => name === use.name), scope);
        return value.text;
      },
      (start, end) => {
        total += end - start;
        refuseOver(DEFAULT_MAX_MESSAGE_BYTES, total, `The variables in ${where} take the request`);
        filled?.push({ start, end });
      },
    );
  }

  return { used, madeUp, expand, isPartial: Boolean(hide ?? lenient ?? keepBuiltIns) };
}
