import { z } from "zod";
import {
  changeVariable,
  createEnvironment,
  readVariablesFile,
  renameEnvironment,
} from "../../core/workspace/environments.ts";
import {
  changeDefaults,
  changeMarks,
  readSettings,
} from "../../core/workspace/environment-settings.ts";
import { environmentShape } from "../../core/workspace/files/formats.ts";
import { environmentOf } from "../../core/workspace/files/layout.ts";
import { readScope, scopeFile } from "../../core/workspace/scope.ts";
import { requestSettingsShape } from "../../core/workspace/shapes.ts";
import { createVariables } from "../../core/workspace/variables/lookup.ts";
import type { EngineContext } from "../context.ts";
import type { InTurn } from "../../core/in-turn.ts";
import { operation } from "../operation.ts";
import { tabRequestShape } from "../request.ts";
import { environmentFromServer, fromServerShape } from "./from-server.ts";
import { guardedTargets, targetOf } from "./target.ts";
import type { VariableView } from "./variables.ts";

const aFile = z.object({ root: z.string(), file: z.string() });
const aName = z.string().trim().min(1);
const anEdit = z.object({
  name: z.string().trim(),
  value: z.string().optional(),
  secret: z.boolean(),
  isCommand: z.boolean().optional(),
});

/** The variables of one file, as it spells them. Of a secret it only says where the value is. */
async function variablesIn(root: string, file: string): Promise<VariableView[]> {
  const own = scopeFile(file, readVariablesFile(root, file).data);
  const { variables, secrets, secretCommands = {} } = own;
  const above = environmentOf(file) === undefined ? [] : readScope({ root });
  const known = createVariables({ root, environment: environmentOf(file) }, [...above, own]);
  const found = await Promise.all(
    [...new Set([...Object.keys(variables), ...secrets])].map((name) => known.find(name)),
  );
  return found
    .filter((variable) => variable !== undefined)
    .map(({ name, source, secret, value }) => ({
      name,
      source,
      secret,
      value: secret ? undefined : value,
      command: Object.hasOwn(secretCommands, name) ? secretCommands[name] : undefined,
    }));
}

export function createOperations(context: EngineContext, turn: InTurn) {
  return {
    target: operation(tabRequestShape, (request) => targetOf(context, request)),
    guardedTargets: operation(
      z.object({ root: z.string(), path: z.string(), environment: z.string().optional() }),
      (run) => guardedTargets(context, run),
    ),
    variablesIn: operation(aFile, ({ root, file }) => turn(() => variablesIn(root, file))),
    settingsIn: operation(aFile, ({ root, file }) => turn(() => readSettings(root, file))),
    changeMarks: operation(
      aFile.extend({ marks: environmentShape.pick({ color: true, confirm: true }) }),
      ({ root, file, marks }) => turn(() => changeMarks(root, file, marks)),
    ),
    changeDefaults: operation(
      aFile.extend({ before: requestSettingsShape, after: requestSettingsShape }),
      ({ root, file, before, after }) => turn(() => changeDefaults(root, file, before, after)),
    ),
    changeVariable: operation(
      aFile.extend({ from: z.string().optional(), to: anEdit.optional() }),
      ({ root, file, from, to }) => turn(() => changeVariable(root, file, from, to)),
    ),
    createEnvironment: operation(
      z.object({ root: z.string(), name: aName, copyOf: z.string().optional() }),
      ({ root, name, copyOf }) => turn(() => createEnvironment(root, name, copyOf)),
    ),
    environmentFromServer: operation(fromServerShape, (input) =>
      turn(() => environmentFromServer(context, input)),
    ),
    renameEnvironment: operation(aFile.extend({ name: aName }), ({ root, file, name }) =>
      turn(() => renameEnvironment(root, file, name)),
    ),
  };
}
