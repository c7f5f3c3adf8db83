import { createPool } from "../core/client/pool.ts";
import { messageOf } from "../core/errors.ts";
import { readText } from "../core/files.ts";
import { MAX_WORKSPACE_FILE_BYTES } from "../core/limits.ts";
import type { Interaction, MetadataEntry, RequestSettings } from "../core/settings.ts";
import { parseGrpcuiExamples } from "../core/workspace/import/grpcui.ts";
import { createEngine } from "../engine/engine.ts";
import type { Example, FixedServer } from "../engine/host.ts";
import { checkSettings } from "../http/check-settings.ts";
import { override } from "../http/forward.ts";
import type { WebHandler } from "../http/handlers.ts";
import { servePage, type PageOptions } from "./handler.ts";
import { createOffer, type Offer } from "./offer.ts";
import { restrict, shownConnection, type Upstream } from "./restriction.ts";
import type { Backend } from "./sockets.ts";

export interface FixedOptions extends PageOptions {
  /** Its metadata is always sent, and the page never sees it. */
  settings: RequestSettings & { address: string };
  descriptors?: Uint8Array[];
  interaction: Interaction;
  services?: string[];
  methods?: string[];
  defaultMetadata?: MetadataEntry[];
  preserveHeaders?: string[];
  /** A file in grpcui's format. */
  examples?: string;
  /** Gets a line for each call. */
  log?: (line: string) => void;
}

async function checkUpstream(
  { pool, settings, offer }: Upstream,
  interaction: Interaction,
): Promise<void> {
  await checkSettings(pool, settings, interaction);
  // The server may come up later, or want a header that only a visitor brings.
  const schema = await pool
    .client(settings)
    .schema()
    .catch((error: unknown) => {
      interaction.warn?.(`${messageOf(error)} The page will try again.`);
    });
  if (schema) await offer.check(schema);
}

async function readExamples(options: FixedOptions, offer: Offer): Promise<Example[]> {
  const { examples: file, defaultMetadata = [], interaction } = options;
  if (file === undefined) return [];
  const text = await readText(file, "the examples", MAX_WORKSPACE_FILE_BYTES);
  return parseGrpcuiExamples(text, file).flatMap(({ name, request: { description, ...spec } }) => {
    const metadata = override(defaultMetadata, spec.metadata);
    if (offer.has(spec.method ?? "")) return { name, description, spec: { ...spec, metadata } };
    interaction.warn?.(`The example "${name}" is left out: ${spec.method} is not offered.`);
    return [];
  });
}

/** A page that is fixed to one server. Each visitor gets an engine, and all share the connection. */
export async function createFixedHandler(options: FixedOptions): Promise<WebHandler> {
  const { settings, interaction } = options;
  const upstream: Upstream = {
    settings,
    pool: createPool(interaction, { descriptors: options.descriptors }),
    offer: createOffer(options.services, options.methods),
    preserveHeaders: (options.preserveHeaders ?? []).map((name) => name.trim().toLowerCase()),
    log: options.log,
  };
  const fixed: FixedServer = {
    start: { ...shownConnection(settings), metadata: options.defaultMetadata },
    examples: await readExamples(options, upstream.offer),
  };
  const backend: Backend = {
    greeting: () => ({ fixed, paths: [] }),
    connect(request, send) {
      const engine = createEngine(restrict(upstream, request));
      const session = engine.connect(send);
      return {
        receive: (message) => session.receive(message),
        close() {
          session.close();
          engine.close();
        },
      };
    },
    close: () => upstream.pool.close(),
  };
  const handler = await servePage(backend, options, settings.address.trim());
  await checkUpstream(upstream, interaction).catch((error: unknown) => {
    handler.close();
    throw error;
  });
  return handler;
}
