// A server that is reached, and does not answer in the protocol.
import { STATUS_CODES } from "node:http";
import type { HttpAnswer, Trace } from "../connection/trace.ts";
import { PROTOCOL_NAMES } from "../transport/protocols.ts";
import { asStatus, STATUS, statusOfHttp } from "../transport/status.ts";
import { clientProblem } from "./client-problems.ts";
import { EDIT_ADDRESS, SET_AUTH, switchSecurity, useProtocol } from "./remedies.ts";
import type { Problem, Remedy } from "./report.ts";

const MAX_QUOTE = 120;

/** A page's title, or the start of a short text. */
function quoteOf({ body, contentType = "" }: HttpAnswer): string | undefined {
  const isText = /^text\/plain|json/.test(contentType) || contentType === "";
  const text = /<title>([^<]*)/i.exec(body)?.[1] ?? (isText ? body : "");
  const quote = text.replace(/\s+/g, " ").trim().slice(0, MAX_QUOTE);
  return /[\p{Cc}\ufffd]/u.test(quote) ? undefined : quote || undefined;
}

function describeAnswer(answer: HttpAnswer): string {
  const { status, contentType, server } = answer;
  const quote = quoteOf(answer);
  const line = `${status} ${STATUS_CODES[status] ?? ""}`.trim();
  const from = server ? ` from ${server}` : "";
  return `HTTP ${line}${from}, with ${contentType ?? "no content type"}${quote && quote !== line ? `: "${quote}"` : ""}`;
}

export function plaintextToTls({ route }: Trace): Problem {
  return {
    kind: "plaintext-to-tls",
    step: "server",
    title: `${route.endpoint.label} wants TLS`,
    explanation: "It turned away plaintext, and answers a TLS greeting.",
    advice: "Turn TLS on for this address.",
    brief: "The port speaks TLS, and plaintext was tried",
    remedies: [switchSecurity(route, "tls")],
  };
}

/** nginx completes any handshake, and refuses a client certificate with a page. */
export function refusalIn(trace: Trace, answer: HttpAnswer): Problem | undefined {
  if (/HTTP request (was sent )?to (an )?HTTPS/i.test(answer.body)) return plaintextToTls(trace);
  const said = /No required SSL certificate was sent|The SSL certificate error/.exec(
    answer.body,
  )?.[0];
  return said ? clientProblem(trace, { said }) : undefined;
}

export function noHttp2({ route }: Trace, answer: HttpAnswer | undefined): Problem {
  const { label } = route.endpoint;
  const common = { kind: "no-h2", step: "http" } as const;
  if (!answer) {
    return {
      ...common,
      title: `${label} does not speak HTTP, so this is not gRPC`,
      explanation: "It took the connection, and then answered in neither HTTP/2 nor HTTP/1.1.",
      advice:
        "Check the port. If it is a tunnel or a container's, check that a server runs behind it.",
      brief: "No HTTP answer",
      remedies: [EDIT_ADDRESS],
    };
  }
  const isWeb = answer.contentType?.startsWith("application/grpc-web");
  return {
    ...common,
    title: `${label} speaks only ${isWeb ? "gRPC-Web over " : ""}HTTP/1.1, so this is not gRPC`,
    explanation: `gRPC needs HTTP/2. Over HTTP/1.1, a test request got ${describeAnswer(answer)}.`,
    advice: isWeb
      ? "Switch the protocol to gRPC-Web."
      : "Try gRPC-Web or Connect, check the port, or have HTTP/2 turned on at the load balancer.",
    brief: "Only HTTP/1.1 is spoken",
    remedies: [useProtocol("grpc-web"), ...(isWeb ? [] : [useProtocol("connect")])],
  };
}

function likelyFix({ route }: Trace, answer: HttpAnswer): [string, Remedy[]] {
  const { status, contentType = "", location } = answer;
  const { protocol = "grpc" } = route.settings;
  const others = (["grpc", "grpc-web", "connect"] as const).filter((one) => one !== protocol);
  if (contentType.startsWith("application/grpc-web") && !protocol.startsWith("grpc-web")) {
    return ["The server speaks gRPC-Web. Switch the protocol.", [useProtocol("grpc-web")]];
  }
  if (status === 401 || status === 403) {
    return ["A gateway probably wants credentials, or refuses the ones it got.", [SET_AUTH]];
  }
  if (status === 404) {
    return [
      "The gateway probably has no route for it. Check the address's path, and the authority.",
      [EDIT_ADDRESS],
    ];
  }
  if (status >= 300 && status < 400) {
    // The query of a redirect may hold a token.
    const place = location?.replace(/[?#].*/s, "") ?? "another place";
    return [
      `It redirects to ${place}, probably to sign in. A call follows no redirect.`,
      [EDIT_ADDRESS, SET_AUTH],
    ];
  }
  if (status === 413)
    return ["A gateway limits the size of requests. Its operator can raise that.", []];
  if (status === 429) return ["A gateway limits the rate of calls. Try again later.", []];
  if (status >= 500 && status !== 505) {
    return [
      "A load balancer probably cannot reach the service behind it, or talks HTTP/1.1 to it. Check the service.",
      [],
    ];
  }
  return [
    "The server probably speaks another protocol, or this is its web port.",
    others.map(useProtocol),
  ];
}

export function answerProblem(trace: Trace, answer: HttpAnswer): Problem {
  const { endpoint, settings, authority } = trace.route;
  const [advice, remedies] = likelyFix(trace, answer);
  // To Connect, JSON in answer to protobuf is its own protocol with the wrong codec.
  const isWrongCodec =
    settings.protocol === "connect" &&
    answer.status === 200 &&
    answer.contentType?.startsWith("application/json");
  const status = isWrongCodec ? STATUS.INTERNAL : statusOfHttp(answer.status);
  return (
    refusalIn(trace, answer) ?? {
      kind: "not-grpc",
      step: "grpc",
      title: `${endpoint.label} answered HTTP ${answer.status}: this is not ${PROTOCOL_NAMES[settings.protocol ?? "grpc"]}`,
      explanation: `A call to ${authority}${endpoint.prefix} got ${describeAnswer(answer)}. ${asStatus(status)}`,
      advice,
      status,
      brief: `HTTP ${answer.status}, ${answer.contentType ?? "no content type"}`,
      remedies,
    }
  );
}
