// The table of misbehaving servers, each with what its call must come to in every front end.
import { gzipSync } from "node:zlib";
import type { Protocol } from "#main/core/settings.ts";
import type { Fields, HttpVersion, Wire } from "#support/scripted-server.ts";
import { frame } from "#support/wire.ts";

/** The health service, so that `wirecall health` can ask it too, with a field to nest a fault in. */
export const PROTO = `syntax = "proto3";
package grpc.health.v1;
service Health {
  rpc Check(Request) returns (Reply);
  rpc Watch(Request) returns (stream Reply);
}
message Request { string service = 1; }
message Reply { int32 status = 1; Request about = 2; }`;

export interface Dialect {
  protocol: Protocol;
  http: HttpVersion;
}

export const DIALECTS: Dialect[] = [
  { protocol: "grpc", http: "2" },
  { protocol: "grpc-web", http: "2" },
  { protocol: "grpc-web-text", http: "1.1" },
  { protocol: "connect", http: "2" },
  { protocol: "connect", http: "1.1" },
];

type Kind = "unary" | "stream";

export interface Row extends Dialect {
  name: string;
  kind: Kind;
  /** A status by name, or "failed" for a call that has none. */
  verdict: string;
  /** What each front end must say of it. */
  says?: string;
  /** How many sound replies of a stream are shown before its end. */
  shown: number;
  /** True where only the schema shows the fault, which `wirecall health` does not load. */
  needsSchema?: boolean;
  script(wire: Wire): void;
}

const SERVING = Buffer.of(0x08, 1);
const CUT_SHORT = Buffer.of(0x08, 1, 0x12, 9, 1);
const CUT_INSIDE = Buffer.of(0x08, 1, 0x12, 2, 0x0a, 9);
const [NO_ERROR, PROTOCOL_ERROR, REFUSED_STREAM] = [0, 1, 7];

/** Speaks the protocol, a step at a time. */
function speak(wire: Wire, { protocol }: Dialect, kind: Kind) {
  const isBare = protocol === "connect" && kind === "unary";
  const connectType = isBare ? "application/proto" : "application/connect+proto";
  const type = protocol === "connect" ? connectType : `application/${protocol}`;
  const data = (bytes: Buffer, end = false) =>
    wire.data(protocol === "grpc-web-text" ? bytes.toString("base64") : bytes, end);

  function lastFrame(code: number, message = "") {
    if (protocol !== "connect")
      return frame(0x80, `grpc-status: ${code}\r\ngrpc-message: ${message}\r\n`);
    return frame(2, JSON.stringify(code ? { error: { code: "not_found", message } } : {}));
  }

  const say = {
    ...wire,
    type,
    data,
    lastFrame,
    begin: (fields: Fields = {}) => wire.head(200, { "content-type": type, ...fields }),
    message: (bytes: Buffer = SERVING) => data(isBare ? bytes : frame(0, bytes)),
    finish(code = 0, message = "") {
      if (protocol === "grpc") wire.trailers({ "grpc-status": `${code}`, "grpc-message": message });
      else data(isBare ? Buffer.alloc(0) : lastFrame(code, message), true);
    },
    all(...messages: Buffer[]) {
      say.begin();
      messages.forEach((message) => say.message(message));
      say.finish();
    },
  };
  return say;
}

type Say = ReturnType<typeof speak>;
type Facts = Dialect & { kind: Kind; isBare: boolean };

interface Case extends Pick<Row, "verdict" | "says" | "needsSchema"> {
  /** The one kind of call that it is about, if not both. */
  kind?: Kind;
  where?: (facts: Facts) => boolean;
  shown?: number;
  script(say: Say, attempt: number): void;
}

const framed = ({ isBare }: Facts) => !isBare;
const http2 = ({ http }: Facts) => http === "2";
const grpc = ({ protocol }: Facts) => protocol === "grpc";
const grpcWeb = ({ protocol }: Facts) => protocol.startsWith("grpc-web");
const bare = ({ isBare }: Facts) => isBare;
const statusInBody = (facts: Facts) => framed(facts) && !grpc(facts);
const steps =
  (...parts: ((say: Say) => void)[]) =>
  (say: Say) =>
    parts.forEach((part) => part(say));
const oneMessage = (say: Say) => (say.begin(), say.message());

const CASES: Record<string, Case> = {
  "answers well": { verdict: "OK", shown: 1, script: (say) => say.all(SERVING) },
  "fails after a message": {
    where: framed,
    kind: "unary",
    verdict: "NOT_FOUND",
    says: "gone",
    script: steps(oneMessage, (say) => say.finish(5, "gone")),
  },
  "sends a status message of 108 KB": {
    where: grpc,
    verdict: "failed",
    says: "over 64 KiB",
    script: (say) => (say.begin(), say.finish(5, "at com.acme.Orders.get ".repeat(4700))),
  },
  "sends a broken HTTP/2 frame": {
    where: http2,
    verdict: "failed",
    says: "rules of HTTP/2",
    script: (say) => (say.begin(), say.frame(8, 0, 0, Buffer.alloc(3))),
  },
  "sends a header that HTTP/2 forbids": {
    where: http2,
    kind: "unary",
    verdict: "failed",
    says: "rules of HTTP/2",
    script: (say) => (say.begin({ connection: "close" }), say.message(), say.finish()),
  },
  "ends OK with no message": {
    where: framed,
    kind: "unary",
    verdict: "failed",
    says: "ended OK with none. In gRPC's terms, that is UNIMPLEMENTED",
    script: (say) => say.all(),
  },
  "ends OK with two messages": {
    where: framed,
    kind: "unary",
    verdict: "failed",
    says: "sent more",
    script: (say) => say.all(SERVING, SERVING),
  },
  "says OK in its headers, sends a message, and resets": {
    where: (facts) => http2(facts) && facts.protocol !== "connect",
    verdict: "failed",
    says: "RST_STREAM INTERNAL_ERROR",
    shown: 1,
    script: (say) => (say.begin({ "grpc-status": "0" }), say.message(), say.reset(2)),
  },
  "says OK in its headers, sends a message, and no status": {
    where: ({ protocol }) => protocol !== "connect",
    kind: "unary",
    verdict: "failed",
    says: "no status",
    script(say) {
      say.begin({ "grpc-status": "0" });
      say.data(frame(0, SERVING), true);
    },
  },
  "resets with NO_ERROR in place of an end": {
    where: http2,
    kind: "unary",
    verdict: "failed",
    says: "RST_STREAM NO_ERROR",
    script: steps(oneMessage, (say) => say.reset(NO_ERROR)),
  },
  "hangs up after a message": {
    verdict: "failed",
    says: "was lost",
    shown: 1,
    script: steps(oneMessage, (say) => say.cut()),
  },
  "sends a corrupt message between two good ones": {
    kind: "stream",
    verdict: "failed",
    says: "Reply 2 cannot be read",
    shown: 1,
    script: (say) => say.all(SERVING, CUT_SHORT, SERVING),
  },
  "sends a message that is corrupt inside a field": {
    kind: "unary",
    verdict: "failed",
    says: "Reply 1 cannot be read as grpc.health.v1.Reply",
    needsSchema: true,
    script: (say) => say.all(CUT_INSIDE),
  },
  "ends in the middle of a message": {
    where: framed,
    kind: "stream",
    verdict: "failed",
    says: "middle of a message",
    shown: 1,
    script: steps(
      oneMessage,
      (say) => say.data(Buffer.of(0, 0, 0, 1, 0, 8)),
      (say) => say.finish(),
    ),
  },
  "goes on after its status": {
    where: statusInBody,
    kind: "stream",
    verdict: "failed",
    says: "goes on after its status",
    shown: 1,
    script: steps(
      oneMessage,
      (say) => say.data(say.lastFrame(0)),
      (say) => say.finish(5),
    ),
  },
  "answers in JSON": {
    where: framed,
    kind: "stream",
    verdict: "failed",
    says: "in json",
    script(say) {
      say.begin({ "content-type": `${say.type.replace("+proto", "")}+json` });
      say.message();
      say.finish();
    },
  },
  "says OK on an error page": {
    kind: "stream",
    verdict: "failed",
    says: "HTTP 503",
    script: (say) => say.head(503, { "content-type": say.type, "grpc-status": "0" }, true),
  },
  "says OK, and a proxy says otherwise": {
    where: grpc,
    kind: "unary",
    verdict: "NOT_FOUND",
    script: steps(oneMessage, (say) => say.trailers({ "grpc-status": ["0", "5"] })),
  },
  "sends less than its content-length": {
    where: (facts) => bare(facts) && http2(facts),
    verdict: "failed",
    script: (say) => (say.begin({ "content-length": "9" }), say.data(SERVING, true)),
  },
  "sends 200 small trailers": {
    where: grpc,
    kind: "unary",
    verdict: "OK",
    script: steps(oneMessage, (say) =>
      say.trailers({ "x-many": Array(200).fill("v"), "grpc-status": "0" }),
    ),
  },
  "refuses the stream once": {
    where: http2,
    kind: "unary",
    verdict: "OK",
    script: (say, attempt) => (attempt % 2 ? say.reset(REFUSED_STREAM) : say.all(SERVING)),
  },
  "says GOAWAY once before the call": {
    where: http2,
    kind: "unary",
    verdict: "OK",
    script: (say, attempt) =>
      attempt % 2 ? say.goaway(Math.max(say.streamId - 2, 0)) : say.all(SERVING),
  },
  "says GOAWAY with an error after beginning the call": {
    where: http2,
    kind: "unary",
    verdict: "failed",
    says: "GOAWAY PROTOCOL_ERROR",
    script: (say) => say.goaway(say.streamId, PROTOCOL_ERROR),
  },
  "has its status in the headers, then empty trailers": {
    where: grpcWeb,
    kind: "unary",
    verdict: "NOT_FOUND",
    says: "gone",
    script(say) {
      say.begin({ "grpc-status": "5", "grpc-message": "gone" });
      say.data(frame(0x80, ""), true);
    },
  },
  "compresses its whole body": {
    where: ({ protocol }) => protocol === "grpc-web",
    verdict: "OK",
    shown: 1,
    script(say) {
      say.begin({ "content-encoding": "gzip" });
      say.data(gzipSync(Buffer.concat([frame(0, SERVING), say.lastFrame(0)])), true);
    },
  },
  "cuts its compressed body short": {
    where: bare,
    verdict: "failed",
    says: "not gzip",
    script(say) {
      say.begin({ "content-encoding": "gzip" });
      say.data(gzipSync(SERVING).subarray(0, -4), true);
    },
  },
  "has one odd entry in its error's details": {
    where: bare,
    verdict: "NOT_FOUND",
    says: "gone",
    script(say) {
      say.head(404, { "content-type": "application/json" });
      say.data(Buffer.from('{"code": "not_found", "message": "gone", "details": [7]}'), true);
    },
  },
};

export function rowsFor(dialect: Dialect): Row[] {
  return Object.entries(CASES).flatMap(([name, { where, script, shown = 0, ...rest }]) =>
    (["unary", "stream"] as const).flatMap((kind) => {
      const isBare = dialect.protocol === "connect" && kind === "unary";
      if ((rest.kind ?? kind) !== kind || where?.({ ...dialect, kind, isBare }) === false)
        return [];
      let attempts = 0;
      const play = (wire: Wire) => script(speak(wire, dialect, kind), ++attempts);
      return [{ ...dialect, ...rest, name: `${name} (${kind})`, kind, shown, script: play }];
    }),
  );
}
