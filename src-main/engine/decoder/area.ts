import { basename } from "node:path";
import { z } from "zod";
import { fittingTypes } from "../../core/codec/captured/fit.ts";
import { payloadOf, readFrames } from "../../core/codec/captured/frames.ts";
import { requestOf } from "../../core/codec/captured/har-call.ts";
import { findNaming, type Naming } from "../../core/codec/captured/naming.ts";
import { FieldTree } from "../../core/codec/wire/field-tree.ts";
import { WirecallError } from "../../core/errors.ts";
import { readBytes } from "../../core/files.ts";
import { formatBytes, MIB } from "../../core/limits.ts";
import { loadSchema } from "../../core/schema/load.ts";
import type { SchemaSettings } from "../../core/settings.ts";
import { schemaSettingsShape } from "../../core/workspace/shapes.ts";
import type { LiveCall } from "../calls/live-call.ts";
import { openCalls } from "../calls/open-calls.ts";
import { typeOf } from "../calls/reading.ts";
import { saveFile } from "../calls/saving.ts";
import type { EngineContext } from "../context.ts";
import { type Invocation, operation, untilAborted } from "../operation.ts";
import { tabRequestShape } from "../request.ts";
import { bodyIn, type Capture, captureFile, captureText } from "./captures.ts";
import { chooseSchema } from "./naming.ts";
import type { CaptureSummary, WireSource } from "./state.ts";
import {
  bytesOf,
  createView,
  editFrame,
  frameDetail,
  frameHolding,
  frameRow,
  shapeFor,
  summarize,
  type View,
  wireOf,
} from "./view.ts";
import { inspect, locate, readRows, type Wire } from "./wire.ts";

const MOST_FILE_BYTES = 500 * MIB;
const MOST_COPIED_BYTES = 16 * MIB;
/** The page shows one view, and may still ask about the few before it. */
const MOST_VIEWS = 3;

const index = z.int().min(0);
const aView = z.object({ view: z.string() });
const aFrame = aView.extend({ frame: index });
const aWire = z.object({ source: z.union([z.object({ call: z.string(), index }), aFrame]) });
const collapsed = z.array(index).max(10_000);
const schemaChoice = z.object({
  files: schemaSettingsShape.optional(),
  host: z.string().optional(),
  request: tabRequestShape.optional(),
});
const aBody = z.object({
  capture: z.string(),
  call: index.optional(),
  side: z.enum(["request", "response"]).optional(),
  contentType: z.string().optional(),
  /** Empty for field numbers. Left out, a call in a HAR file takes its method's type. */
  type: z.string().optional(),
  schema: schemaChoice,
});

export function createArea(context: EngineContext) {
  const captures = new Map<string, Capture>();
  const views = new Map<string, View>();
  const callWires = new WeakMap<LiveCall, { index: number; wire: Wire }>();

  function found<T>(value: T | undefined): T {
    if (value === undefined) throw new WirecallError("cancelled", "The capture is closed.");
    return value;
  }

  /** Lasts as long as the page lists the capture. */
  async function hold(
    capture: Capture,
    { signal, update }: Invocation<CaptureSummary>,
  ): Promise<void> {
    captures.set(capture.summary.id, capture);
    update(capture.summary);
    await untilAborted(signal);
    captures.delete(capture.summary.id);
    for (const [id, view] of views) if (capture.bodies.includes(view.captured)) views.delete(id);
  }

  function wireFor(source: WireSource): Wire {
    if ("view" in source) return wireOf(found(views.get(source.view)), source.frame);
    const { call } = openCalls(context).find(source.call);
    const last = callWires.get(call);
    if (last?.index === source.index) return last.wire;
    const { message, sent } = call.log.get(source.index);
    const { types } = call.target;
    const wire = {
      tree: new FieldTree(message, typeOf(call, sent), types.registry),
      types,
      shown: message,
      base: 0,
    };
    callWires.set(call, { index: source.index, wire });
    return wire;
  }

  /** A schema that fails costs the names alone. One that waits for the user's word asks for it. */
  async function nameBody(
    input: z.infer<typeof aBody>,
    contentType: string,
    signal: AbortSignal,
  ): Promise<Naming & { files?: SchemaSettings }> {
    const method = found(captures.get(input.capture)).calls[input.call ?? -1]?.url;
    const subject =
      input.type === undefined
        ? { method, request: input.side === "request" }
        : { type: input.type };
    const shape = shapeFor(contentType);
    if (!subject.type && !subject.method) return { type: undefined, types: await loadSchema() };
    try {
      const { schema, files } = await chooseSchema(context, input.schema, signal);
      return { ...(await findNaming(schema, subject, shape)), files };
    } catch (failure) {
      if (!(failure instanceof WirecallError) || ["cancelled", "trust"].includes(failure.code))
        throw failure;
      return {
        type: undefined,
        types: await loadSchema(),
        failure: shape.codec === "json" ? undefined : failure,
      };
    }
  }

  return {
    rows: operation(aWire.extend({ from: index, count: index.max(1000), collapsed }), (input) =>
      readRows(wireFor(input.source), input.from, input.count, input.collapsed),
    ),
    locate: operation(aWire.extend({ byte: index, collapsed }), (input) =>
      locate(wireFor(input.source), input.byte, input.collapsed),
    ),
    inspect: operation(aWire.extend({ offset: index }), ({ source, offset }) =>
      inspect(wireFor(source), offset),
    ),
    bytes: operation(
      aWire.extend({ from: index, count: index.max(65_536) }),
      ({ source, from, count }) => {
        const { shown } = wireFor(source);
        return { size: shown.length, bytes: [...shown.subarray(from, from + count)] };
      },
    ),

    openText: operation(
      z.object({ name: z.string(), text: z.string(), kind: z.enum(["hex", "base64"]).optional() }),
      async ({ name, text, kind }, invocation: Invocation<CaptureSummary>) =>
        hold(await captureText(name, text, kind), invocation),
    ),
    openFile: operation(
      z.object({ path: z.string() }),
      async ({ path }, invocation: Invocation<CaptureSummary>) =>
        hold(
          await captureFile(basename(path), await readBytes(path, "the capture", MOST_FILE_BYTES)),
          invocation,
        ),
    ),
    /** A dropped file, from a page that cannot know its path. */
    openUpload: operation(
      z.object({ name: z.string(), base64: z.string() }),
      async ({ name, base64 }, invocation: Invocation<CaptureSummary>) =>
        hold(await captureFile(name, Buffer.from(base64, "base64")), invocation),
    ),

    view: operation(aBody, async (input, { signal }) => {
      const captured = bodyIn(found(captures.get(input.capture)), input);
      const contentType = input.contentType ?? captured.contentType;
      const naming = await nameBody(input, contentType, signal);
      signal.throwIfAborted();
      const view = createView(captured, contentType, naming);
      views.set(view.id, view);
      for (const id of [...views.keys()].slice(0, -MOST_VIEWS)) views.delete(id);
      return summarize(view);
    }),
    frames: operation(
      aView.extend({ from: index, count: index.max(1000) }),
      ({ view: id, from, count }) => {
        const view = found(views.get(id));
        return view.body.frames.slice(from, from + count).map((_, at) => frameRow(view, from + at));
      },
    ),
    frame: operation(aFrame, ({ view, frame }) => frameDetail(found(views.get(view)), frame)),
    frameAt: operation(aView.extend({ byte: index }), ({ view, byte }) =>
      frameHolding(found(views.get(view)), byte),
    ),

    fits: operation(aFrame.extend({ schema: schemaChoice }), async (input, { signal }) => {
      const { body } = found(views.get(input.view));
      const chosen = body.frames[input.frame];
      const frame =
        chosen?.kind === "message" ? chosen : body.frames.find(({ kind }) => kind === "message");
      const { schema } = await chooseSchema(context, input.schema, signal);
      return frame ? fittingTypes(schema, payloadOf(body, frame), signal) : [];
    }),
    types: operation(
      z.object({ query: z.string(), schema: schemaChoice }),
      async (input, { signal }) => {
        const { schema } = await chooseSchema(context, input.schema, signal);
        return (await schema.search(input.query, { kinds: ["message"] })).map(({ name }) => name);
      },
    ),

    /** The edit shows in the next view. */
    edit: operation(aFrame.extend({ text: z.string() }), ({ view, frame, text }) =>
      editFrame(found(views.get(view)), frame, text),
    ),
    revert: operation(aView, ({ view }) => found(views.get(view)).edits.clear()),
    copy: operation(aView.extend({ as: z.enum(["hex", "base64"]) }), ({ view: id, as }) => {
      const view = found(views.get(id));
      const bytes = bytesOf(view);
      if (bytes.length > MOST_COPIED_BYTES) {
        const message = `The body is over the clipboard's limit of ${formatBytes(MOST_COPIED_BYTES)}.`;
        throw new WirecallError("limit", message, { fix: "Save it to a file." });
      }
      // gRPC-Web text is base64 already.
      const isText = view.original.bytes !== view.captured.bytes;
      return isText
        ? Buffer.from(readFrames(bytes, "grpc-web-text").bytes).toString(as)
        : bytes.toString(as);
    }),
    save: operation(aView.extend({ path: z.string() }), ({ view, path }) =>
      saveFile(path, (write) => write(bytesOf(found(views.get(view))))),
    ),
    /** A call of a HAR file as a request, with the edits that were made to its body. */
    toRequest: operation(aBody, async (input, { signal }) => {
      const capture = found(captures.get(input.capture));
      const call = found(capture.calls[input.call ?? -1]);
      const sent = { ...input, side: "request" as const };
      const captured = bodyIn(capture, sent);
      const naming = await nameBody(sent, captured.contentType, signal);
      const view = createView(captured, captured.contentType, naming);
      const request =
        view.edits.size > 0 ? { shape: view.shape, bytes: bytesOf(view) } : call.request;
      return { ...(await requestOf({ ...call, request }, naming)), schema: naming.files };
    }),
  };
}
