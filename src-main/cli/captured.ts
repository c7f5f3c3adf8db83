// What `decode` and `encode` share: their flags, and how those name a body's shape and type.
import { type Command, Option } from "commander";
import {
  type BodyShape,
  noSuchType,
  PLAIN_PROTOBUF,
  shapeOf,
} from "../core/codec/captured/content-type.ts";
import { hostOf, matchHost } from "../core/codec/captured/hosts.ts";
import { findNaming, type Naming } from "../core/codec/captured/naming.ts";
import type { Subject } from "../core/codec/captured/registry.ts";
import { type ByteText, parseByteText } from "../core/codec/wire/byte-text.ts";
import { WirecallError } from "../core/errors.ts";
import { loadSchema } from "../core/schema/load.ts";
import { hasFiles } from "../core/sharing.ts";
import type { SchemaSettings } from "../core/settings.ts";
import { decodeText } from "../core/text.ts";
import { addEnvFlag, collect, settingsFromFlags, type SharedFlags } from "./flags.ts";
import { note } from "./output.ts";
import { openSource, readAll } from "./source.ts";
import { workspaceDecoderSchema, workspaceDefaults } from "./workspace.ts";

export interface CapturedFlags extends SharedFlags, Subject {
  contentType?: string;
  host?: string;
  base64?: boolean;
  hex?: boolean;
}

/** `texts` completes "--hex ...", for the bytes that the command reads or writes. */
export function addCapturedFlags(command: Command, texts: string): Command {
  command
    .option("--content-type <type>", `the body's content type (default: ${PLAIN_PROTOBUF})`)
    .addOption(
      new Option("--method <path>", "the call's path or URL; the body is its response").conflicts(
        "type",
      ),
    )
    .addOption(new Option("--request", "the body is that method's request").conflicts("type"))
    .option("--type <name>", "the messages' type")
    .option("--host <name>", "picks the schema from the workspace's decoder table")
    .addOption(new Option("--base64", `${texts} base64`).conflicts("hex"))
    .option("--hex", `${texts} hex`)
    .optionsGroup("Schema (the workspace's, unless files are given):")
    .option("--proto <path>", "a .proto file, or a folder of them (repeatable)", collect)
    .option("-I, --import-path <folder>", "where imports are looked for (repeatable)", collect)
    .option("--protoset <file>", "a compiled descriptor set (repeatable)", collect)
    .optionsGroup("Options:");
  return addEnvFlag(command);
}

export function byteTextOf({ hex, base64 }: CapturedFlags): ByteText | undefined {
  return hex ? "hex" : base64 ? "base64" : undefined;
}

export function shapeFromFlags(flags: CapturedFlags, action: "decoder" | "encoder"): BodyShape {
  if (flags.request && flags.method === undefined) {
    throw new WirecallError("usage", "--request needs a method.", { fix: "Add --method PATH." });
  }
  const { contentType = PLAIN_PROTOBUF } = flags;
  const shape = shapeOf(contentType);
  if (shape === undefined) throw noSuchType(action, contentType);
  return shape;
}

async function schemaFiles(flags: CapturedFlags): Promise<SchemaSettings | undefined> {
  const { schema } = settingsFromFlags(flags);
  if (hasFiles(schema)) return schema;
  const host = hostOf(flags);
  const listed = await workspaceDecoderSchema((patterns) => matchHost(patterns, host), flags);
  const filesAlone = { schema: { ...schema, reflect: false } };
  return listed ?? (await workspaceDefaults(filesAlone, flags, "schema"))?.settings.schema;
}

/** Only files are read: decoding a capture never calls a server. */
export async function namingFromFlags(flags: CapturedFlags, shape: BodyShape): Promise<Naming> {
  const isAsked = Boolean(flags.type ?? flags.method ?? shape.typeName);
  const schema =
    isAsked || hasFiles(settingsFromFlags(flags).schema) ? await schemaFiles(flags) : undefined;
  if (hasFiles(schema)) {
    const { clientFor, withSchema } = await import("./client.ts");
    return withSchema(
      clientFor({ schema }),
      (loaded) => findNaming(loaded, flags, shape),
      new AbortController().signal,
    );
  }
  const naming = await findNaming(await loadSchema(), flags, shape);
  if (naming.failure === undefined) return naming;
  const failure = new WirecallError(
    "not-found",
    `No schema has ${flags.type ?? flags.method ?? shape.typeName}.`,
    {
      fix: "Give its files with --proto or --protoset.",
    },
  );
  return { ...naming, failure };
}

export async function readInput(path: string): Promise<{ bytes: Buffer; name: string }> {
  const source = openSource(path);
  if (source.isTerminal) note("Reading standard input. End it with Ctrl+D.", "dim");
  return { bytes: await readAll(source), name: source.name };
}

export function bytesInText(bytes: Uint8Array, file: string, kind: ByteText): Buffer {
  try {
    return parseByteText(decodeText(bytes, file, "latin1"), kind);
  } catch (error) {
    if (!(error instanceof WirecallError)) throw error;
    throw new WirecallError(error.code, error.message, {
      fix: error.fix,
      place: { ...error.place, file },
    });
  }
}
