import { WirecallError } from "#main/core/errors.ts";
import type { CallState } from "#main/engine/calls/state.ts";
import { calls } from "../../state/calls.ts";
import { ask } from "../../ui/questions.ts";
import { formatCount } from "./format.ts";

/** Asks for the number of a message, and gives its index. */
export async function askForMessage(
  title: string,
  verb: string,
  call: CallState,
): Promise<number | undefined> {
  const answer = await ask({
    title,
    input: { label: "Message number" },
    choices: [{ id: "go", label: verb }],
  });
  if (!answer) return undefined;
  // More may have come while the dialog was open.
  const { count } =
    Object.values(calls.getState()).find((one) => one?.state?.id === call.id)?.state ?? call;
  const number = Number(answer.value.replace(/[#,_\s]/g, ""));
  if (Number.isInteger(number) && number >= 1 && number <= count) return number - 1;
  throw new WirecallError("usage", `Messages are numbered from 1 to ${formatCount(count)}.`);
}
