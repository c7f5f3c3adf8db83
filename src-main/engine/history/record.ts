// Turns a finished call into a history entry, at a cost that does not grow with the call.
import { randomUUID } from "node:crypto";
import type { CallTarget } from "../../core/client/prepare.ts";
import { type CallResult, type Outcome, reportOutcome } from "../../core/client/result.ts";
import { messageOf } from "../../core/errors.ts";
import { MIB } from "../../core/limits.ts";
import { readPreferences } from "../../core/preferences.ts";
import type { MetadataEntry, RequestSpec } from "../../core/settings.ts";
import { statusName } from "../../core/transport/status.ts";
import { readRequest } from "../../core/workspace/files/request.ts";
import { isSecretName } from "../../core/secret-names.ts";
import { createMask, extractCredentials } from "../../core/workspace/variables/credentials.ts";
import { MASK, maskFields } from "../../core/workspace/variables/credentials.ts";
import { findVariables } from "../../core/workspace/variables/template.ts";
import type { EngineContext } from "../context.ts";
import type { TabRequest } from "../request.ts";
import { targetOf } from "../workspace/target.ts";
import type { HistoryEntry, HistoryMessage } from "./entry.ts";
import { keepMessage } from "./messages.ts";
import { historyOf } from "./store.ts";

export interface Recordable {
  /** That of the open call, which can then tell its own entry from earlier ones. */
  id?: string;
  request: TabRequest;
  /** Holds secrets. */
  resolved: RequestSpec;
  target: CallTarget;
  result: CallResult;
  secrets: string[];
  /** `get` gives nothing for a message that is no longer held. */
  messages: {
    count: number;
    get(index: number): { sent: boolean; message: Uint8Array } | undefined;
  };
}

type Mask = (text: string) => string;

const KEPT_AT_EACH_END = 50;
const MOST_REPLY_CHARS = 256 * 1024;
const LEAST_MESSAGE_CHARS = 256;
/** Even the start of a larger message takes a walk over all of it. */
const LARGEST_PRINTED_BYTES = 4 * MIB;
const MOST_BODY_CHARS = MIB;

function keptIndexes(count: number): number[] {
  const length = Math.min(count, 2 * KEPT_AT_EACH_END);
  return Array.from({ length }, (_, at) => (at < KEPT_AT_EACH_END ? at : count - length + at));
}

async function keptMessages(
  { messages, target: { descriptor, types } }: Recordable,
  mask: Mask,
): Promise<HistoryMessage[]> {
  const maskJson: Mask = (text) => maskFields(mask(text), () => MASK);
  const kept: HistoryMessage[] = [];
  let left = MOST_REPLY_CHARS;
  for (const index of keptIndexes(messages.count)) {
    const { sent = false, message } = messages.get(index) ?? {};
    if (message === undefined) continue;
    const type = sent ? descriptor?.input : descriptor?.output;
    const room = Math.max(left, LEAST_MESSAGE_CHARS);
    const content =
      message.length > LARGEST_PRINTED_BYTES
        ? { text: "", cut: true }
        : await keepMessage(message, { type, types }, maskJson, room).catch((error: unknown) => ({
            text: maskJson(messageOf(error)),
          }));
    left -= content.text.length;
    kept.push({ index, sent, ...content });
  }
  return kept;
}

/** A copy of plain data with every text in it masked. */
function masked<T>(value: T, mask: Mask): T {
  const json = JSON.stringify(value, (_, item: unknown) =>
    typeof item === "string" ? mask(item) : item,
  );
  return JSON.parse(json) as T;
}

function maskedMetadata(entries: MetadataEntry[] = [], mask: Mask): MetadataEntry[] {
  return entries.map(({ name, value }) => ({
    name,
    value: isSecretName(name) ? MASK : mask(value),
  }));
}

function maskedOutcome(outcome: Outcome, mask: Mask): Outcome {
  if (outcome.type === "failed")
    return { type: "failed", error: masked({ ...outcome.error, detail: undefined }, mask) };
  const status = { ...outcome.status, message: mask(outcome.status.message) };
  const details = outcome.details.map(({ type, json }) => ({
    type,
    json: maskFields(mask(json), () => MASK),
  }));
  return { type: "status", status, details };
}

function variablesIn(spec: RequestSpec): string[] {
  return [...new Set(findVariables(JSON.stringify(spec)).map(({ name }) => name))];
}

/** Variables stand in for credentials, so that sending it again asks for them and sends no dots. */
function keptSpec(spec: RequestSpec, mask: Mask): RequestSpec {
  const bare = extractCredentials(spec, new Map(), variablesIn(spec));
  bare.body &&= maskFields(bare.body, (name) => `{{${name}}}`);
  return masked(bare, (text) => mask(text).replaceAll(MASK, "{{secret}}"));
}

/** What the call is known by. The file may be gone, or broken, by now. */
async function namesOf(
  context: EngineContext,
  request: TabRequest,
): Promise<Pick<HistoryEntry, "name" | "environment">> {
  const { workspace, file, environment } = request.origin ?? {};
  if (workspace === undefined) return {};
  try {
    const name = file && readRequest(workspace, file).name;
    return { name, environment: (await targetOf(context, request)).environment?.name ?? "" };
  } catch {
    return { environment };
  }
}

async function entryOf(context: EngineContext, call: Recordable): Promise<HistoryEntry> {
  const { request, resolved, result } = call;
  const { method, kind } = call.target;
  const { elapsedMs } = result;
  const outcome = reportOutcome(result);
  const mask = createMask(call.secrets);
  const sentBody = resolved.body ?? "";
  const bodyDropped = Math.max(sentBody.length, request.spec.body?.length ?? 0) > MOST_BODY_CHARS;
  const differs = !bodyDropped && sentBody !== (request.spec.body ?? "");
  const written = bodyDropped ? { ...request.spec, body: undefined } : request.spec;
  const [spec, own] = [keptSpec(written, mask), variablesIn(written)];
  return {
    ...{
      id: call.id ?? randomUUID(),
      time: Date.now(),
      method,
      kind,
      address: mask(resolved.address ?? ""),
    },
    ...(await namesOf(context, request)),
    status: outcome.type === "status" ? statusName(outcome.status.code) : "FAILED",
    elapsedMs,
    request: { ...request, spec },
    standIns: variablesIn(spec).filter((name) => !own.includes(name)),
    sentBody: differs ? maskFields(mask(sentBody), () => MASK) : undefined,
    bodyDropped: bodyDropped || undefined,
    metadata: maskedMetadata(resolved.metadata, mask),
    outcome: maskedOutcome(outcome, mask),
    headers: maskedMetadata(result.headers, mask),
    // The details are in the outcome, decoded. As base64 they could hide a secret from the mask.
    trailers: maskedMetadata(
      result.trailers.filter(({ name }) => name !== "grpc-status-details-bin"),
      mask,
    ),
    count: call.messages.count,
    messages: await keptMessages(call, mask),
  };
}

/** Resolves once it has read the messages. The write follows, and a failure is only a warning. */
export async function recordCall(context: EngineContext, call: Recordable): Promise<void> {
  const history = historyOf(context);
  const warn = (error: unknown): void =>
    context.interaction.warn?.(`The call was not added to the history. ${messageOf(error)}`);
  try {
    const { keepHistory, maxHistoryMiB } = await readPreferences();
    if (keepHistory) history.append(await entryOf(context, call), maxHistoryMiB * MIB).catch(warn);
  } catch (error) {
    warn(error);
  }
}
