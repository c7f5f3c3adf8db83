// The package's public API. Every name here is a promise for all later versions.
export { WirecallError } from "./core/errors.ts";
export { StatusError, type Call, type CallOptions, type Message } from "./library/call.ts";
export { connect, type Connection } from "./library/connect.ts";
export {
  createGatewayHandler,
  createWebHandler,
  type GatewayOptions,
  type WebOptions,
} from "./library/handlers.ts";
export type { ConnectOptions, Metadata, SchemaOptions } from "./library/options.ts";
export { loadSchema, type Schema } from "./library/schema.ts";
export type { GatewayHandler, WebHandler } from "./http/handlers.ts";
export {
  protobufDecoder,
  type ProtobufDecoderOptions,
} from "./core/codec/captured/protobuf-decoder.ts";
export {
  createDecoderRegistry,
  type BodyContext,
  type BodyDecoder,
  type DecodedBody,
  type DecoderRegistry,
  type EncodeContext,
} from "./core/codec/captured/registry.ts";
