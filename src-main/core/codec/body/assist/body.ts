import type { DescMessage } from "@bufbuild/protobuf";
import type { Schema } from "../../../schema/schema.ts";
import { parseBody, streamMessages } from "../syntax/parse.ts";
import type { Language, Span } from "../syntax/tree.ts";
import { locate, type Position, type Search } from "./locate.ts";

/** A body as an editor holds it. */
export interface Body {
  text: string;
  language: Language;
  type: DescMessage;
  stream: boolean;
  schema: Schema;
  /** The places of its `{{variables}}`, in order. */
  variables: readonly Span[];
}

/** What is expected at an offset. Nothing is, within a comment. */
export async function positionAt(body: Body, offset: number): Promise<Position | undefined> {
  const { text, language, type, schema } = body;
  const tree = parseBody(text, language, body.variables);
  const isComment = ({ start, end }: Span): boolean =>
    start < offset && (offset < end || (offset === end && !text.startsWith("/*", start)));
  if (tree.comments.some(isComment)) return undefined;
  const messages = streamMessages(tree, type.typeName);
  const search: Search = { text, offset, language, registry: schema.registry };
  const position = locate(search, messages, type);
  const gained =
    search.wanted !== undefined && (await schema.fetchType(search.wanted).catch(() => false));
  return gained ? locate(search, messages, type) : position;
}
