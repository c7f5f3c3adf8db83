import type { DescMessage } from "@bufbuild/protobuf";
import type { Printer } from "../../../core/codec/print/message.ts";
import type { Oddity } from "../../../core/codec/print/oddities.ts";
import type { Types } from "../../../core/schema/schema.ts";
import { decode } from "./decoded.ts";
import { formatJson } from "./json.ts";
import { formatText } from "./text.ts";

export interface FormatOptions {
  format: "json" | "text";
  emitDefaults: boolean;
  onOddity?: (oddity: Oddity) => void;
}

/** Keeps a reply full of made-up type names from turning into as many requests. */
const MOST_FETCHES = 256;

/** Prints messages as grpcurl does. It asks the server for the types and extensions that they hold. */
export function createFormatter(
  type: DescMessage,
  types: Types,
  { format, emitDefaults, onOddity }: FormatOptions,
): Pick<Printer, "print"> {
  const asked = new Set<string>();

  function print(bytes: Uint8Array): string | Promise<string> {
    const fetches: Promise<unknown>[] = [];
    const oddities: Oddity[] = [];
    function ask(key: string, fetch: () => Promise<unknown>): void {
      if (asked.has(key) || asked.size >= MOST_FETCHES) return;
      asked.add(key);
      fetches.push(fetch());
    }
    const options = {
      registry: types.registry,
      emitDefaults,
      onOddity: (oddity: Oddity) => void oddities.push(oddity),
      onExtendable: (name: string) => ask(`[${name}]`, () => types.fetchExtensions(name)),
      onMissingType: (name: string) => ask(name, () => types.fetchType(name)),
    };
    const message = decode(type, bytes, options);
    const text = format === "text" ? formatText(message, options) : formatJson(message, options);
    if (fetches.length > 0) return Promise.allSettled(fetches).then(() => print(bytes));
    // Text format shows the fields that the schema lacks.
    for (const oddity of oddities)
      if (format === "json" || oddity.kind !== "unknown-field") onOddity?.(oddity);
    return text;
  }

  return { print };
}
