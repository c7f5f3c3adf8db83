import { applyEdits, findNodeAtLocation, format, type Node } from "jsonc-parser";
import { WirecallError } from "../../errors.ts";
import { placeAt } from "../../text.ts";
import { type ImportedRequest, newCollection, open } from "./collection.ts";
import { record, text } from "./fields.ts";
import { jsonValue, parseJsonTree } from "./foreign.ts";
import { bodyOf, descriptionOf, metadataOf } from "./parts.ts";

/** What an entry of grpcui's history says of the call's outcome. */
const OF_HISTORY = ["startTime", "durationMS", "responseData", "failureStatus"];

/** The text of a message as it stands in the file, indented afresh. Every digit stays. */
function messageText(node: Node, source: string): string {
  const json = source.slice(node.offset, node.offset + node.length).replace(/\r\n?/g, "\n");
  return applyEdits(json, format(json, undefined, { insertSpaces: true, tabSize: 2, eol: "\n" }));
}

/** Reads the JSON of grpcui's `-examples`, or of its saved history. `file` names it in errors. */
export function parseGrpcuiExamples(
  source: string,
  file: string,
  collection = newCollection("grpcui", file),
): ImportedRequest[] {
  const tree = parseJsonTree(source, file);
  const refuse = (node: Node, message: string): never => {
    throw new WirecallError("file", message, { place: { file, ...placeAt(source, node.offset) } });
  };
  if (tree.type !== "array") refuse(tree, "grpcui's examples must be a JSON array.");
  return (tree.children ?? []).map((node) => {
    const example = record(jsonValue(node, source));
    const [service, method] = [text(example.service).trim(), text(example.method).trim()];
    if (!service || !method) refuse(node, 'A grpcui example needs a "service" and a "method".');
    const name = text(example.name) || method;
    const fields = open(collection, name, example).pass("name", "service", "method", ...OF_HISTORY);
    const request = fields.child("request").pass("data");
    const data = findNodeAtLocation(node, ["request", "data"]);
    const messages = data?.type === "array" ? (data.children ?? []) : data ? [data] : [];
    const timeout = request.whole("timeout_secs") ?? request.whole("timeout_seconds") ?? "0";
    // A JSON number arrives as its text. Number() alone would read true, "" and [] as numbers too.
    const deadline = typeof timeout === "string" && timeout.trim() ? Number(timeout) : NaN;
    if (!Number.isFinite(deadline) || deadline < 0)
      refuse(node, 'The "timeout_secs" of a grpcui example must be a number, 0 or more.');
    const metadata = metadataOf(request, "metadata");
    return {
      name,
      request: {
        description: descriptionOf(fields),
        method: `${service}/${method}`,
        metadata: metadata.length > 0 ? metadata : undefined,
        deadline: deadline || undefined,
        body: bodyOf(
          messages.filter(({ type }) => type !== "null").map((item) => messageText(item, source)),
        ),
      },
    };
  });
}
