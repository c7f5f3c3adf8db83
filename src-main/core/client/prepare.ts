import type { DescMethod } from "@bufbuild/protobuf";
import { type BodyOptions, encodeBody } from "../codec/body/encode.ts";
import { WirecallError } from "../errors.ts";
import { builtinInstead, loadSchema } from "../schema/load.ts";
import { kindOf, pathOf, type Schema, type Types } from "../schema/schema.ts";
import type { BodyFormat, RequestSpec } from "../settings.ts";
import { sendsStream, type CallKind } from "../transport/call.ts";
import type { Client, SchemaOptions } from "./pool.ts";

export type EncodeOptions = Omit<BodyOptions, "stream" | "numbered" | "subject">;

/** A method that is ready to be called. */
export interface CallTarget {
  /** `pkg.Service/Method`. */
  method: string;
  kind: CallKind;
  /** Absent from a raw call. */
  descriptor: DescMethod | undefined;
  types: Types;
  /** Checks a body and turns it into messages. */
  encode(body: string, options?: EncodeOptions): Promise<Uint8Array[]>;
}

export interface PreparedCall extends CallTarget {
  messages: Uint8Array[];
}

/** The methods that have been found in each schema, since a look-up costs as much as a call. */
const targets = new WeakMap<Schema, Map<string, CallTarget>>();

async function rawTarget(name: string, client: Client): Promise<CallTarget> {
  const match = /^\/?([\w.]+)[/.](\w+)$/.exec(name);
  if (!match) {
    throw new WirecallError("usage", `"${name}" is not a method's full name.`, {
      fix: "With no schema, write it as pkg.Service/Method.",
    });
  }
  // Without a schema the kind is unknown. On the wire a server stream covers unary too, and only
  // Connect frames the two differently.
  const kind = client.settings.protocol === "connect" ? "unary" : "server-stream";
  return {
    method: `${match[1]}/${match[2]}`,
    kind,
    descriptor: undefined,
    types: await loadSchema({}, {}),
    encode: async (body) => (await import("../codec/wire/raw-body.ts")).encodeRawBody(body),
  };
}

export async function findTarget(
  client: Client,
  { method, bodyFormat }: { method?: string; bodyFormat?: BodyFormat },
  options?: SchemaOptions,
): Promise<CallTarget> {
  const name = method?.trim();
  if (!name) throw new WirecallError("usage", "No method is chosen.", { fix: "Choose a method." });
  if (bodyFormat === "raw") return rawTarget(name, client);

  const schema = await client.schema(options).catch(builtinInstead);
  const known = targets.get(schema) ?? new Map<string, CallTarget>();
  targets.set(schema, known);
  const key = `${bodyFormat ?? "json"} ${name}`;
  const target = known.get(key) ?? (await linkTarget(schema, name, bodyFormat));
  known.set(key, target);
  return target;
}

async function linkTarget(
  schema: Schema,
  name: string,
  bodyFormat: "json" | "text" | undefined,
): Promise<CallTarget> {
  const descriptor = await schema.method(name);
  const kind = kindOf(descriptor);
  const how = { format: bodyFormat, stream: sendsStream(kind) };
  return {
    method: pathOf(descriptor),
    kind,
    descriptor,
    types: schema,
    encode: (body, more) =>
      encodeBody(descriptor.input, body, schema, Object.assign({}, how, more)),
  };
}

/** Finds the method and checks the whole body, so that a faulty request is never begun. */
export async function prepareCall(
  client: Client,
  spec: Pick<RequestSpec, "method" | "body" | "bodyFormat">,
  {
    onWarning,
    readFile,
    ...options
  }: SchemaOptions & Pick<BodyOptions, "onWarning" | "readFile"> = {},
): Promise<PreparedCall> {
  const target = await findTarget(client, spec, options);
  const messages = await target.encode(spec.body ?? "", { onWarning, readFile });
  const isRawStream = target.descriptor === undefined && messages.length > 1;
  return { ...target, kind: isRawStream ? "bidi" : target.kind, messages };
}
