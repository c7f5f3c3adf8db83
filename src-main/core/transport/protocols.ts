// Pure, so that the window can name the protocols.
import { WirecallError } from "../errors.ts";
import type { Protocol } from "../settings.ts";
import { type CallKind, sendsStream } from "./call.ts";

export const PROTOCOL_NAMES: Record<Protocol, string> = {
  grpc: "gRPC",
  "grpc-web": "gRPC-Web",
  "grpc-web-text": "gRPC-Web text",
  connect: "Connect",
};

/** Refuses a kind of call that the protocol cannot carry. `http` is known once connected. */
export function checkKind(protocol: Protocol | undefined, kind: CallKind, http?: string): void {
  if (protocol?.startsWith("grpc-web") && sendsStream(kind)) {
    const name = kind === "bidi" ? "bidirectional" : "client-streaming";
    throw new WirecallError(
      "protocol",
      `gRPC-Web cannot carry a ${name} call, so nothing was sent.`,
      {
        fix: "Use gRPC or Connect for this method.",
      },
    );
  }
  if (kind === "bidi" && http === "1.1") {
    const message =
      "This server speaks HTTP/1.1, which cannot carry a bidirectional call, so nothing was sent.";
    throw new WirecallError("protocol", message, { fix: "Use an address that speaks HTTP/2." });
  }
}
