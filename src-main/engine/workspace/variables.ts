import { z } from "zod";
import { type ErrorReport, toReport } from "../../core/errors.ts";
import type { Layer } from "../../core/workspace/inherit.ts";
import { notePicked } from "../../core/workspace/picked.ts";
import { readScope, type Scope } from "../../core/workspace/scope.ts";
import { grantTrust, revokeTrust } from "../../core/workspace/trust.ts";
import { createExpander } from "../../core/workspace/variables/expand.ts";
import { MASK } from "../../core/workspace/variables/credentials.ts";
import { createVariables, type Variable } from "../../core/workspace/variables/lookup.ts";
import { writeSecret } from "../../core/workspace/variables/secrets.ts";
import type { EngineContext } from "../context.ts";
import type { InTurn } from "../../core/in-turn.ts";
import { operation } from "../operation.ts";
import { originShape, type RequestOrigin } from "../request.ts";
import { memoryOf } from "./memory.ts";
import { scopeOf } from "./resolve.ts";

/** A variable as the page may know it. */
export interface VariableView extends Pick<Variable, "name" | "source" | "file" | "secret"> {
  /** With the variables inside it filled in. Never that of a secret or a built-in. */
  value?: string;
  /** A secret's command, for the page of the file that has it. */
  command?: string;
  /** For a capture that is still to come, the need that will make it. */
  awaitedFrom?: string;
}

/** What a request stands on. */
export interface ScopeView {
  /** The defaults of each file that it inherits from, the weakest first. */
  layers: Required<Layer>[];
  variables: VariableView[];
  /** Why one of those files cannot be read. */
  problem?: ErrorReport;
}

const LONGEST_SHOWN = 2000;

export async function viewScope(scope: Scope): Promise<ScopeView> {
  const files = readScope(scope);
  const known = createVariables(scope, files);
  const expander = createExpander(scope, known, {
    lenient: true,
    hide: () => MASK,
    keepBuiltIns: true,
  });
  const variables: VariableView[] = [];
  for (const wanted of known.names()) {
    const found = await known.find(wanted);
    if (found === undefined) continue;
    const { name, source, file, secret } = found;
    const shown =
      secret || source === "built-in"
        ? undefined
        : await expander.expand(`{{${name}}}`, name).catch(() => found.value);
    variables.push({ name, source, file, secret, value: shown?.slice(0, LONGEST_SHOWN) });
  }
  return { layers: files.map(({ file, settings }) => ({ file, settings })), variables };
}

/** With the captures of the request's needs, which Send runs first. */
async function viewAt(context: EngineContext, origin?: RequestOrigin): Promise<ScopeView> {
  const view = await viewScope(scopeOf(context, origin));
  if (origin === undefined) return view;
  const { awaitedCaptures } = await import("./awaited.ts");
  for (const [name, awaitedFrom] of await awaitedCaptures(context, { spec: {}, origin })) {
    if (view.variables.every((variable) => variable.name !== name))
      view.variables.push({ name, source: "capture", secret: false, awaitedFrom });
  }
  return view;
}

export function createOperations(context: EngineContext, turn: InTurn) {
  const aScope = z.object({ workspace: z.string(), environment: z.string().optional() });
  const question = z.object({
    root: z.string(),
    needs: z.array(z.object({ id: z.string(), text: z.string() })),
  });
  return {
    scope: operation(z.object({ origin: originShape.optional() }), ({ origin }) =>
      viewAt(context, origin).catch((error: unknown): ScopeView => ({
        layers: [],
        variables: [],
        problem: toReport(error),
      })),
    ),
    /** An empty value removes it. Gives where it is kept. */
    setSecret: operation(aScope.extend({ name: z.string(), value: z.string() }), (input) =>
      writeSecret(input.workspace, input.environment, input.name, input.value),
    ),
    /** Why each expression is not valid CEL, or null where it is. */
    checkSyntax: operation(z.array(z.string()), async (expressions) => {
      const { syntaxFault } = await import("../../core/workspace/checks/syntax.ts");
      return Promise.all(expressions.map(syntaxFault));
    }),
    clearCaptured: operation(aScope, (origin) => memoryOf(context).forget(origin)),
    /** Takes the `detail` of a "trust" error. */
    trust: operation(question, (asked) => turn(() => grantTrust(asked))),
    /** Takes the files that the user has chosen in a dialog. */
    picked: operation(z.array(z.string()), (paths) => turn(() => notePicked(paths))),
    distrust: operation(z.object({ root: z.string() }), ({ root }) =>
      turn(() => revokeTrust(root)),
    ),
  };
}
