import { WirecallError } from "../../errors.ts";

export type Framing = "plain" | "grpc" | "grpc-web" | "grpc-web-text" | "connect";

/** How a body holds its messages. */
export interface BodyShape {
  framing: Framing;
  codec: "proto" | "json";
  /** The message's type, where a parameter names it. */
  typeName?: string;
}

export const PLAIN_PROTOBUF = "application/x-protobuf";

const PLAIN = /^application\/((x-|x-google-|vnd\.google\.)?protobuf|proto|[^+]+\+protobuf)$/;
const FRAMED = /^application\/(grpc|grpc-web|grpc-web-text|connect)(?:\+(proto|protobuf|json))?$/;
const TYPE_PARAMETER = /;\s*(?:messagetype|proto|type)\s*=\s*"?([\w.]+)/i;

/** A content type in lower case, without its parameters. */
export function mediaType(contentType: string): string {
  return contentType.replace(/;.*/s, "").trim().toLowerCase();
}

export function shapeOf(contentType: string): BodyShape | undefined {
  const type = mediaType(contentType);
  const typeName = TYPE_PARAMETER.exec(contentType)?.[1];
  const [, framing, codec] = FRAMED.exec(type) ?? [];
  if (framing === undefined) {
    return PLAIN.test(type) ? { framing: "plain", codec: "proto", typeName } : undefined;
  }
  return { framing: framing as Framing, codec: codec === "json" ? codec : "proto", typeName };
}

export function noSuchType(action: "decoder" | "encoder", contentType: string): WirecallError {
  return new WirecallError(
    `no-${action}`,
    `There is no ${action} for the content type "${contentType}".`,
    {
      fix: "Built in are application/x-protobuf, application/grpc, application/grpc-web, application/grpc-web-text and application/connect+proto.",
      detail: { contentType },
    },
  );
}
