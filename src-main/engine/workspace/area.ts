import type { EngineContext } from "../context.ts";
import { inTurn } from "../in-turn.ts";
import { movingOperations } from "./moving.ts";
import { openingOperations } from "./opening.ts";
import { requestOperations } from "./requests.ts";
import { runOperations } from "./running.ts";
import { settingsOperations } from "./settings.ts";
import { variableOperations } from "./variables.ts";

export function createArea(context: EngineContext) {
  const turn = inTurn();
  return {
    ...openingOperations(turn),
    ...requestOperations(turn),
    ...settingsOperations(turn),
    ...variableOperations(context, turn),
    ...movingOperations(context, turn),
    ...runOperations(context),
  };
}
