import { constants } from "node:http2";
import type { ChannelOptions } from "@grpc/grpc-js";
import { dial } from "../connection/dial.ts";
import { ConnectionFailure, type Trace } from "../connection/trace.ts";
import { systemCode } from "../errors.ts";
import { awaitGreeting, FLOW_WINDOW_BYTES } from "./greeting.ts";
import { startExchange } from "./grpc-exchange.ts";
import { openTransport } from "./grpc-js.ts";
import { errorName } from "./http2-errors.ts";
import type { Link } from "./link.ts";
import { userAgentOf } from "./tuning.ts";

const MAX_PING_WAIT_MS = 20_000;

function optionsOf({ route: { settings } }: Trace): ChannelOptions {
  const keepaliveMs = Math.min((settings.keepalive ?? 0) * 1000, 2 ** 31 - 1);
  return {
    "grpc.enable_channelz": 0,
    "grpc.primary_user_agent": userAgentOf(settings),

    "grpc-node.flow_control_window": FLOW_WINDOW_BYTES,
    "grpc.keepalive_time_ms": keepaliveMs || -1,
    "grpc.keepalive_timeout_ms": Math.min(Math.max(keepaliveMs, 1000), MAX_PING_WAIT_MS),
  };
}

export async function openGrpcLink(trace: Trace, signal: AbortSignal): Promise<Link> {
  const socket = await dial(trace, ["h2"], signal);
  const transport = await awaitGreeting(socket, trace, signal, () =>
    openTransport(socket, trace.secure === true, optionsOf(trace)),
  );
  let usable = true;
  let farewell: string | undefined;
  let hungUp = false;
  transport.addDisconnectListener(() => {
    usable = false;
    hungUp = socket.destroyed || transport.session.destroyed;
  });
  transport.session.prependListener("goaway", (code: number, _: number, data?: Buffer) => {
    const words = data?.length ? `, "${data.subarray(0, 200).toString()}"` : "";
    const isGraceful = code === constants.NGHTTP2_NO_ERROR;
    farewell = `the server ${isGraceful ? "shut down" : "ended it"} (GOAWAY ${errorName(code)}${words})`;
  });

  function lost(): ConnectionFailure | undefined {
    if (usable && !socket.destroyed && !transport.session.destroyed) return undefined;
    const code = systemCode(trace.socketError);
    const closed = `the server closed it${code ? ` (${code})` : ""}`;
    const isSilent = !hungUp && trace.route.settings.keepalive;
    const reason = farewell ?? (isSilent ? "a keepalive ping got no answer" : closed);
    return new ConnectionFailure(trace, { at: "call", reason });
  }

  return {
    trace,
    get usable() {
      return usable && !transport.session.closed && !transport.session.destroyed;
    },
    start: (request, sink) => startExchange({ transport, trace, lost }, request, sink),
    close: () => transport.shutdown(),
  };
}
