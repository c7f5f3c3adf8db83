// Finds a variable's value, and says where it came from.
import { parse as parseDotEnv } from "dotenv";
import { decodeText } from "../../text.ts";
import { ROOT_FILE } from "../files/layout.ts";
import { realPath } from "../files/find.ts";
import { liesIn, readLocated } from "../files/store.ts";
import { absolutePath } from "../paths.ts";
import type { Scope, ScopeFile } from "../scope.ts";
import type { Need } from "../trust.ts";
import { BUILT_IN, PROCESS_PREFIX, processName } from "./built-in.ts";
import { isSecretName } from "../../secret-names.ts";
import { createRandom } from "./random.ts";
import { readSecret } from "./secrets.ts";

export interface Variable {
  name: string;
  source:
    | "built-in"
    | "capture"
    | "given"
    | "row"
    | "file"
    | "process"
    | ".env"
    | "keychain"
    | "memory"
    | "unset";
  /** The workspace file that defines or declares it. */
  file?: string;
  /** None for a secret or process variable that is not set. */
  value?: string;
  secret: boolean;
  /** What the workspace must be trusted with before the value is used. */
  need?: Need;
}

export interface Variables {
  /** All but the process variables. */
  names(): string[];
  find(name: string): Promise<Variable | undefined>;
}

type Found = Pick<Variable, "source" | "value" | "need">;

function readDotEnv(root: string): { values: Map<string, string>; need?: Need } {
  const path = absolutePath(root, ".env");
  const bytes = readLocated(path, ".env");
  return {
    values: new Map(Object.entries(parseDotEnv(bytes ? decodeText(bytes, ".env") : ""))),
    need: liesIn(root, path) ? undefined : { kind: "file", subject: realPath(path) },
  };
}

export function createVariables(scope: Scope, files: ScopeFile[]): Variables {
  const { root, environment, given, row, captured } = scope;
  const random = createRandom(scope.seed);
  let dotEnv: ReturnType<typeof readDotEnv> | undefined;

  /** An empty value counts as none where `filled` is set: that is what CI gives for a lost secret. */
  function fromOutside(keys: string[], filled: boolean): Found | undefined {
    const usable = (value: unknown): value is string =>
      typeof value === "string" && !(filled && value === "");
    for (const key of keys) {
      const value = process.env[key];
      if (usable(value))
        return { source: "process", value, need: { kind: "variable", subject: key } };
    }
    if (root === undefined) return undefined;
    const { values, need } = (dotEnv ??= readDotEnv(root));
    const value = keys.map((key) => values.get(key)).find(usable);
    return value === undefined ? undefined : { source: ".env", value, need };
  }

  async function findSecret(name: string, file: string): Promise<Found> {
    const outside = fromOutside([processName(name), name], true);
    if (outside || root === undefined) return outside ?? { source: "unset" };
    const stored = await readSecret(root, file === ROOT_FILE ? undefined : environment, name);
    return stored ?? { source: "unset" };
  }

  async function find(name: string): Promise<Variable | undefined> {
    const builtIn = BUILT_IN.get(name);
    if (builtIn) return { name, source: "built-in", value: builtIn.value(random), secret: false };
    if (name.startsWith(PROCESS_PREFIX)) {
      const found = fromOutside([name.slice(PROCESS_PREFIX.length)], false);
      return { name, source: "unset", ...found, secret: true };
    }
    const home = files.findLast(
      (file) => file.secrets.includes(name) || Object.hasOwn(file.variables, name),
    );
    const declared = home?.secrets.includes(name) ?? false;
    const secret = declared || isSecretName(name);
    // An earlier request's capture must not make every row send the same value.
    if (captured?.has(name) && !row?.has(name))
      return { name, source: "capture", value: captured.get(name), secret };
    if (given?.has(name)) return { name, source: "given", value: given.get(name), secret };
    if (row?.has(name)) return { name, source: "row", value: row.get(name), secret };
    if (home === undefined) return undefined;
    const { file } = home;
    if (declared) return { name, file, secret, ...(await findSecret(name, file)) };
    return { name, file, source: "file", value: home.variables[name], secret: false };
  }

  function names(): string[] {
    const defined = files.flatMap((file) => [...Object.keys(file.variables), ...file.secrets]);
    const passed = [given, row, captured].flatMap((values) => [...(values?.keys() ?? [])]);
    return [...new Set([...defined, ...passed, ...BUILT_IN.keys()])];
  }

  return { names, find };
}
