// Makes an environment that reaches a tab's server in the way that the tab does.
import { z } from "zod";
import { WirecallError } from "../../core/errors.ts";
import type { RequestSpec } from "../../core/settings.ts";
import { changeDefaults } from "../../core/workspace/environment-settings.ts";
import { changeVariable, createEnvironment } from "../../core/workspace/environments.ts";
import { environmentOf } from "../../core/workspace/files/layout.ts";
import { mergeLayers } from "../../core/workspace/inherit.ts";
import { exportSettings, placeRequest } from "../../core/workspace/placing.ts";
import { readScope, type ScopeFile } from "../../core/workspace/scope.ts";
import { ENVIRONMENT_SETTINGS } from "../../core/workspace/server.ts";
import { readSecret, type SecretPlace } from "../../core/workspace/variables/secrets.ts";
import { namesIn } from "../../core/workspace/variables/template.ts";
import type { EngineContext } from "../context.ts";
import { tabRequestShape } from "../request.ts";
import { scopeOf, standsOnDefaults } from "./resolve.ts";

export const fromServerShape = z.object({
  root: z.string(),
  name: z.string().trim().min(1),
  request: tabRequestShape,
  /** What a local server was found to speak. */
  detected: z.enum(["tls", "plaintext"]).optional(),
});

function serverPart(spec: RequestSpec): RequestSpec {
  const names = ENVIRONMENT_SETTINGS.filter((name) => spec[name] !== undefined);
  return Object.fromEntries(names.map((name) => [name, spec[name]]));
}

/** The variables that some settings use, also by way of other variables. */
function variablesUsed(settings: unknown, files: ScopeFile[]): Set<string> {
  const used = new Set(namesIn(JSON.stringify(settings)));
  for (const name of used)
    for (const texts of files.flatMap((file) => [file.variables, file.secretCommands ?? {}]))
      if (Object.hasOwn(texts, name))
        for (const inner of namesIn(texts[name] ?? "")) used.add(inner);
  return used;
}

async function copyVariables(
  root: string,
  { file, variables, secrets, secretCommands = {} }: ScopeFile,
  to: string,
  wanted: Set<string>,
): Promise<void> {
  for (const name of new Set([...Object.keys(variables), ...secrets])) {
    if (!wanted.has(name)) continue;
    const secret = secrets.includes(name);
    const isCommand = Object.hasOwn(secretCommands, name);
    const kept = secret ? (await readSecret(root, environmentOf(file), name))?.value : undefined;
    const value = isCommand ? secretCommands[name] : secret ? kept : variables[name];
    await changeVariable(root, to, undefined, { name, secret, isCommand, value });
  }
}

export async function environmentFromServer(
  context: EngineContext,
  { root, name, request, detected }: z.infer<typeof fromServerShape>,
): Promise<{ path: string; secretsIn?: SecretPlace }> {
  const { spec, origin } = request;
  const from = scopeOf(context, origin);
  const files = readScope(from);
  const layers = origin && (await standsOnDefaults(from, request)) ? files : [];
  const isHere = origin?.workspace === root;
  // The workspace's own defaults stay where they are, below the new environment.
  const [shared, above] = isHere ? [layers.slice(0, 1), layers.slice(1)] : [[], layers];
  let own = serverPart(mergeLayers([...above, { settings: spec }]).settings);
  if (origin && !isHere)
    own = serverPart(await exportSettings({ ...from, root: origin.workspace }, own));
  const taken = mergeLayers(shared).settings;
  if (!own.address && !taken.address)
    throw new WirecallError("address", "This request has no address.", { fix: "Type one first." });
  const placing = { own, taken, written: {}, detected, keepAddress: true };
  const defaults = serverPart(await placeRequest({ root }, placing));

  const path = await createEnvironment(root, name);
  const source = isHere && files.find(({ file }) => environmentOf(file) !== undefined);
  if (source)
    await copyVariables(root, source, path, variablesUsed([taken, defaults, spec], files));
  return { path, secretsIn: await changeDefaults(root, path, {}, defaults) };
}
