// A call that broke off on a connection that had worked.
import type { BrokenCall, Trace } from "../connection/trace.ts";
import { asStatus } from "../transport/status.ts";
import type { Problem } from "./report.ts";

type Facts = Omit<BrokenCall, "at">;

const MAY_HAVE_ACTED = "The server may have acted on it. Send it again if that is safe.";

const WORDING: Record<Facts["cause"], { title: (server: string) => string; advice: string }> = {
  closed: { title: (server) => `The connection to ${server} was lost`, advice: MAY_HAVE_ACTED },
  reset: { title: (server) => `The call to ${server} was broken off`, advice: MAY_HAVE_ACTED },
  "too-many-pings": {
    title: (server) => `The connection to ${server} was lost`,
    advice: "The server allows fewer pings. Make the keepalive longer.",
  },
  unreadable: {
    title: (server) => `The reply of ${server} cannot be read`,
    advice:
      "The server may have acted on the call, and its log may say how that ended. The fault lies with it, or with a proxy on the way.",
  },
};

export function brokenCallProblem({ route }: Trace, facts: Facts): Problem {
  const { cause, reason, status, neverBegun } = facts;
  const { title, advice } = WORDING[cause];
  return {
    kind: "lost",
    step: "grpc",
    title: title(route.endpoint.label),
    explanation: `The call ended with no status: ${reason}. ${asStatus(status)}`,
    advice: neverBegun
      ? "The server never began the call, so it is safe to send again. It may be overloaded, or shutting down."
      : advice,
    brief: "Ended with no status",
    status,
    remedies: [],
  };
}
