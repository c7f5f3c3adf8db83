// The engine of a fixed page never holds the real settings. They are added here, below it, so no
// operation can show a secret or send a call elsewhere, whatever it does with its request.
import type { IncomingMessage } from "node:http";
import type { Client, Pool } from "../core/client/pool.ts";
import { parseAddress } from "../core/connection/address.ts";
import { messageOf, toReport, WirecallError } from "../core/errors.ts";
import type {
  ConnectionSettings,
  MetadataEntry,
  RequestSettings,
  RequestSpec,
} from "../core/settings.ts";
import type { CallEvent, Channel } from "../core/transport/call.ts";
import { statusName } from "../core/transport/status.ts";
import type { Restriction } from "../engine/engine.ts";
import { headersAsMetadata, override, withoutNames } from "../http/forward.ts";
import { ALLOWED_OPERATIONS } from "./allowed.ts";
import type { Offer } from "./offer.ts";

/** The one server that every fixed page shares. */
export interface Upstream {
  settings: RequestSettings;
  pool: Pool;
  offer: Offer;
  /** The HTTP headers that become metadata, in lower case. */
  preserveHeaders: string[];
  log?: (line: string) => void;
}

/** What a page may know of the connection: where it goes, and whether it is encrypted and verified. */
export function shownConnection({
  address,
  protocol,
  tls,
}: ConnectionSettings): ConnectionSettings {
  const { security } = parseAddress(address, tls);
  const enabled = security === "detect" ? undefined : security === "tls";
  return { address: address?.trim(), protocol, tls: { enabled, insecure: tls?.insecure } };
}

const NO_CHANNEL: Channel = {
  call() {
    throw new WirecallError("usage", "The bare connection is not available here.");
  },
  close() {},
};

/** A diagnosis describes this machine's certificates and proxy, and only its owner can act on it. */
function throwBare(error: unknown): never {
  const { code, message, fix } = toReport(error);
  if (code === "connection" || code === "passphrase") {
    throw new WirecallError("connection", message, {
      fix: "Try again, or tell whoever runs this page.",
    });
  }
  throw new WirecallError(code, message, { fix });
}

async function* watched(
  events: AsyncIterable<CallEvent>,
  method: string,
  log: Upstream["log"],
): AsyncIterable<CallEvent> {
  const began = performance.now();
  let outcome = "CANCELLED";
  try {
    for await (const event of events) {
      if (event.type === "end") outcome = statusName(event.status.code);
      yield event;
    }
  } catch (error) {
    outcome = `failed: ${messageOf(error)}`;
    throwBare(error);
  } finally {
    log?.(`${method} ${outcome} (${Math.round(performance.now() - began)} ms)`);
  }
}

/** Holds the page that sent `request`, the opening of its socket, to the upstream. */
export function restrict(upstream: Upstream, request: IncomingMessage): Restriction {
  const { settings, pool, offer, preserveHeaders, log } = upstream;
  const preserved = headersAsMetadata(request, (header) =>
    preserveHeaders.includes(header) ? header : undefined,
  );
  const connection = shownConnection(settings);
  const imposed = override(preserved, settings.metadata);
  // A preserved header may name the user, so the page cannot supply one that is absent either.
  // Each user agent takes a connection of its own, so pages could open them without end.
  const reserved = ["user-agent", ...preserveHeaders, ...imposed.map(({ name }) => name)];
  const ownMetadata = (spec: RequestSettings): MetadataEntry[] =>
    withoutNames(spec.metadata ?? [], reserved).filter(
      ({ disabled, name }) => !disabled && name.trim(),
    );

  function resolve(spec: RequestSpec): RequestSpec {
    const { method, body, bodyFormat, until, compression = settings.compression } = spec;
    const deadlines = [spec.deadline, settings.deadline].filter((each) => each) as number[];
    const deadline = deadlines.length > 0 ? Math.min(...deadlines) : undefined;
    const metadata = ownMetadata(spec);
    return { ...connection, method, body, bodyFormat, until, compression, deadline, metadata };
  }

  function client(asked: RequestSettings): Client {
    const shown = resolve(asked);
    const { deadline, compression, metadata = [] } = shown;
    const real = pool.client({
      ...settings,
      deadline,
      compression,
      metadata: [...metadata, ...imposed],
    });
    return {
      settings: shown,
      channel: NO_CHANNEL,
      schema: async (options) => offer.narrow(await real.schema(options).catch(throwBare)),
      metadata: () => Promise.resolve(metadata),
      call(call, signal) {
        offer.demand(call.method);
        return watched(real.call(call, signal), call.method, log);
      },
    };
  }

  return {
    allows: (operation) => ALLOWED_OPERATIONS.has(operation),
    resolve: ({ spec }) => Promise.resolve(resolve(spec)),
    pool: { client, close() {} },
  };
}
