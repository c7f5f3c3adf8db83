import type { EngineContext } from "../context.ts";
import { inTurn } from "../../core/in-turn.ts";
import * as environments from "./environments.ts";
import * as moving from "./moving.ts";
import * as opening from "./opening.ts";
import * as requests from "./requests.ts";
import * as running from "./running.ts";
import * as setUp from "./set-up.ts";
import * as variables from "./variables.ts";

export function createArea(context: EngineContext) {
  const turn = inTurn();
  return {
    ...opening.createOperations(turn),
    ...requests.createOperations(context, turn),
    ...environments.createOperations(context, turn),
    ...variables.createOperations(context, turn),
    ...moving.createOperations(context, turn),
    ...setUp.createOperations(context, turn),
    ...running.createOperations(context),
  };
}
