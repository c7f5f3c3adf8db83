// Stands in for @grpc/proto-loader in the bundles. grpc-js wants it for its channelz and ORCA services
// alone, which Wirecall never serves, and reading it would add to the start of every call.
export function loadSync(): never {
  throw new Error("@grpc/proto-loader is not part of this build.");
}
