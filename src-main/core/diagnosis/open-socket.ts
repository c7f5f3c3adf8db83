import type { Socket } from "node:net";
import { dial } from "../connection/dial.ts";
import { planRoute } from "../connection/route.ts";
import { ConnectionFailure, type Trace } from "../connection/trace.ts";
import { warnOnce } from "../connection/warn-once.ts";
import { WirecallError } from "../errors.ts";
import type { ConnectionSettings, Interaction } from "../settings.ts";
import { warningsOf } from "./warnings.ts";

/** A socket to the server with its TLS, identity and proxy, for any protocol. */
export async function openSocket(
  settings: ConnectionSettings,
  interaction: Interaction,
  { alpn, signal }: { alpn: string[]; signal: AbortSignal },
): Promise<Socket> {
  const trace: Trace = { route: planRoute(settings, interaction) };
  try {
    const socket = await dial(trace, alpn, signal);
    for (const text of warningsOf(trace)) warnOnce(interaction, text);
    return socket;
  } catch (error) {
    if (signal.aborted)
      throw new WirecallError("cancelled", "Cancelled.", { cause: signal.reason });
    if (!(error instanceof ConnectionFailure)) throw error;
    throw await (await import("./explain.ts")).explain(error, signal);
  }
}
