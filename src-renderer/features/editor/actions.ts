import { formatBody } from "#main/core/codec/body/syntax/format.ts";
import { streamMessages } from "#main/core/codec/body/syntax/parse.ts";
import { WirecallError } from "#main/core/errors.ts";
import { placeAt } from "#main/core/text.ts";
import { findRequest, updateSpec } from "../../shell/tabs.ts";
import { send } from "../../state/calls.ts";
import { emptyBody, filledIn } from "../../state/example.ts";
import { needSchema } from "../../state/schema.ts";
import { languageOf, treeOf } from "./body.ts";
import type { Fault } from "#main/core/codec/body/syntax/tree.ts";

function refusal(text: string, { message, fix, start }: Fault): WirecallError {
  return new WirecallError("body", message, { fix, place: placeAt(text, start) });
}

export function formatRequest(tabId: string): void {
  const tab = findRequest(tabId);
  const text = tab?.spec.body;
  if (!tab || !text) return;
  const tree = treeOf(text, languageOf(tab));
  if (tree.faults[0]) throw refusal(text, tree.faults[0]);
  updateSpec(tabId, { body: formatBody(text, tree, languageOf(tab)) });
}

export async function fillInEverything(tabId: string): Promise<void> {
  await needSchema();
  const tab = findRequest(tabId);
  const body = tab && (await filledIn(tab));
  if (body !== undefined) updateSpec(tabId, { body });
}

export function clearBody(tabId: string): void {
  const tab = findRequest(tabId);
  if (tab) updateSpec(tabId, { body: emptyBody(tab) });
}

/** Sends one of a stream's messages: the one at an offset, or else the last one before it. */
export async function sendMessageAt(tabId: string, text: string, offset: number): Promise<void> {
  const tab = findRequest(tabId);
  if (!tab) return;
  const tree = treeOf(text, languageOf(tab));
  const messages = streamMessages(tree, "");
  const message = messages.findLast(({ start }) => start <= offset) ?? messages[0];
  if (!message) throw new WirecallError("body", "The body holds no message.");
  const ending = languageOf(tab) === "text" ? "\n---" : "";
  await send(tabId, inPlace(text, message) + ending);
}

/** A part of a text, with blanks for what is before it, so that a fault keeps its line and column. */
export function inPlace(text: string, { start, end }: { start: number; end: number }): string {
  const { line, column } = placeAt(text, start);
  return "\n".repeat(line - 1) + " ".repeat(column - 1) + text.slice(start, end);
}
