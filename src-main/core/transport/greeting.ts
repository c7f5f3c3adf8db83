import type { Socket } from "node:net";
import { withinTimeout } from "../connection/dial.ts";
import { failureAt, type Trace } from "../connection/trace.ts";

/** How much a server may send before it must wait. HTTP/2's 64 KiB would throttle a distant one. */
export const FLOW_WINDOW_BYTES: number = 1024 * 1024;

/** Waits for a server's first HTTP/2 frame, under the connect timeout. */
export async function awaitGreeting<T>(
  socket: Socket,
  trace: Trace,
  signal: AbortSignal,
  greet: () => Promise<T>,
): Promise<T> {
  try {
    const session = await withinTimeout(trace, signal, (limit) => {
      const stopped = new Promise<never>((_, reject) => {
        limit.addEventListener("abort", () => reject(limit.reason as Error));
      });
      return Promise.race([greet(), stopped]);
    });
    trace.http = "2";
    return session;
  } catch (error) {
    socket.destroy();
    throw failureAt("http", trace, trace.socketError ?? error);
  }
}
