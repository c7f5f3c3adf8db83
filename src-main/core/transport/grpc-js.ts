// The one file that knows grpc-js's inner layer. Its public channel opens its own sockets, waits
// between attempts, joins repeated headers, and drops unread messages when a status is not OK.
// Its transport, used directly, runs on our socket and shows the HTTP/2 stream of each call.
import type { ClientHttp2Session, ClientHttp2Stream } from "node:http2";
import type { Socket } from "node:net";
import type { ChannelOptions, Metadata } from "@grpc/grpc-js";
import { setup as registerSocketTargets } from "@grpc/grpc-js/build/src/resolver-uds.js";
import type { SubchannelCall } from "@grpc/grpc-js/build/src/subchannel-call.js";
import { Http2SubchannelConnector, type Transport } from "@grpc/grpc-js/build/src/transport.js";

export type GrpcTransport = Transport & { session: ClientHttp2Session };
export type GrpcCall = SubchannelCall & { http2Stream: ClientHttp2Stream };

interface Connector {
  createSession(
    connection: { socket: Socket; secure: boolean },
    address: { path: string },
    options: ChannelOptions,
  ): Promise<GrpcTransport>;
}

/** Resolves once the server has sent its HTTP/2 settings. */
export function openTransport(
  socket: Socket,
  secure: boolean,
  options: ChannelOptions,
): Promise<GrpcTransport> {
  // The target and the address only label grpc-js's traces.
  const label = { scheme: "unix", path: "wirecall" };
  registerSocketTargets();
  const connector = new Http2SubchannelConnector(label) as unknown as Connector;
  return connector.createSession({ socket, secure }, label, options);
}

/** `onEnd` runs once the server has ended the call, or the stream or the connection has broken. */
export function startCall(
  transport: GrpcTransport,
  target: { authority: string; path: string; headers: Record<string, string[]> },
  onEnd: () => void,
): GrpcCall {
  const metadata = { toHttp2Headers: () => target.headers } as unknown as Metadata;
  const listener = { onReceiveMetadata() {}, onReceiveMessage() {}, onReceiveStatus: onEnd };
  return transport.createCall(metadata, target.authority, target.path, listener, {}) as GrpcCall;
}
