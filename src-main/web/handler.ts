import { STATUS_CODES, type IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { PAGE_POLICY, pageHeaders, readPageFile } from "../engine/page-files.ts";
import { createGuard, type GuardOptions } from "../http/guard.ts";
import type { WebHandler } from "../http/handlers.ts";
import { decodePath, parseBasePath, targetOf, type Target } from "../http/mount.ts";
import { openExtraFiles, type ExtraPaths, type ServedFile } from "./extra-files.ts";
import { buildIndexPage } from "./index-page.ts";
import { createSockets, type Backend } from "./sockets.ts";
import { createTokens } from "./token.ts";

export interface PageOptions extends ExtraPaths, GuardOptions {
  basePath?: string;
  indexTemplate?: string;
  /** Whether the page logs in its console. GRPC_WEBFORM_DEBUG decides, unless this is given. */
  debug?: boolean;
}

interface Answer extends ServedFile {
  status?: number;
  headers?: Record<string, string>;
}

const NO_TOKEN = "This address lacks the right token. Open the whole URL that Wirecall printed.";

function plain(status: number, text: string, headers?: Record<string, string>): Answer {
  return { status, headers, type: "text/plain; charset=utf-8", bytes: Buffer.from(`${text}\n`) };
}

async function builtFile(path: string): Promise<Answer | undefined> {
  const file = path.startsWith("/assets/") ? await readPageFile(path) : undefined;
  // Their names change with their content.
  return file && { ...file, headers: { "cache-control": "max-age=31536000, immutable" } };
}

/** Serves the built page over a backend. `address` is set when the page is fixed to a server. */
export async function servePage(
  backend: Backend,
  options: PageOptions,
  address?: string,
): Promise<WebHandler> {
  const basePath = parseBasePath(options.basePath);
  const guard = createGuard(options);
  const tokens = createTokens(basePath);
  const extras = await openExtraFiles(options);
  const { indexTemplate: file } = options;
  const template = file === undefined ? undefined : { file, target: address ?? "" };
  const index = await buildIndexPage(extras, tokens.search, template);
  const sockets = createSockets(
    backend,
    options.debug ?? Boolean(process.env.GRPC_WEBFORM_DEBUG?.trim()),
  );
  const commonHeaders = {
    ...pageHeaders({
      ...PAGE_POLICY,
      "script-src": [PAGE_POLICY["script-src"], ...index.scriptHashes].join(" "),
      "connect-src": "'self'",
      "frame-ancestors": address === undefined ? "'none'" : ["'self'", ...guard.origins].join(" "),
    }),
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
  };

  async function answer(request: IncomingMessage, { path, search }: Target): Promise<Answer> {
    const refusal = guard.refusal(request);
    if (refusal) return plain(403, refusal);
    if (request.method !== "GET" && request.method !== "HEAD") {
      return plain(405, "Only GET is served here.", { allow: "GET, HEAD" });
    }
    // The page's URLs are relative, so its own must end in a slash.
    if (path === "") return plain(308, "Moved.", { location: `${basePath}/${search}` });
    if (path === "/") {
      if (!tokens.isIn(search)) return plain(403, NO_TOKEN);
      const headers = { "set-cookie": tokens.setCookie(request) };
      return { headers, type: "text/html; charset=utf-8", bytes: Buffer.from(index.html) };
    }
    const isExtra = path.startsWith("/s/");
    if (isExtra && !tokens.isIn(search) && !tokens.hasCookie(request)) return plain(403, NO_TOKEN);
    const found = isExtra ? extras.read(decodePath(path.slice(3)) ?? "") : builtFile(path);
    return (await found) ?? plain(404, "Not found.");
  }

  return {
    path: `${basePath}/${tokens.search}`,
    handle(request, response) {
      const target = targetOf(request, basePath);
      if (!target) return false;
      void answer(request, target)
        .catch(() => plain(500, "The file cannot be read."))
        .then(({ status = 200, headers, type, bytes }) => {
          const content = { "content-type": type, "content-length": bytes.length };
          response.writeHead(status, { ...commonHeaders, ...headers, ...content }).end(bytes);
        });
      return true;
    },
    upgrade(request, socket, head) {
      const target = targetOf(request, basePath);
      if (target?.path !== "/socket") return false;
      if (guard.refusal(request) || !tokens.isIn(target.search)) refuseUpgrade(socket, 403);
      else sockets.accept(request, socket, head);
      return true;
    },
    close: () => sockets.close(),
  };
}

export function refuseUpgrade(socket: Duplex, status: number): void {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`;
  socket.on("error", () => {}).end(head, () => socket.destroy());
}
