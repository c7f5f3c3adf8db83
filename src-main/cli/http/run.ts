import type { IncomingMessage } from "node:http";
import { unlessAborted } from "../../core/abort.ts";
import { parseAddress } from "../../core/connection/address.ts";
import { WirecallError } from "../../core/errors.ts";
import { splitCertificate } from "../../core/workspace/commands/grpcurl-curl.ts";
import { isSecretName } from "../../core/secret-names.ts";
import { MASK } from "../../core/workspace/variables/credentials.ts";
import { printError } from "../failure.ts";
import { terminalInteraction } from "../interaction.ts";
import { interruptSignal, timeLimit } from "../interrupt.ts";
import { note, warn } from "../output.ts";
import { safeLine } from "../safe-text.ts";
import { exchange, headersOf } from "./exchange.ts";
import type { DataPart, HttpFlags } from "./flags.ts";
import { firstRequest, type HttpRequest, redirected } from "./request.ts";
import { copyBody, headLines, openSink, type Sink } from "./response.ts";

/** curl's exit code for --fail. */
const HTTP_ERROR = 22;

function trace(arrow: string, lines: string[]): void {
  for (const line of lines) {
    const [, name] = /^([\w-]+): /.exec(line) ?? [];
    const shown = name !== undefined && isSecretName(name) ? `${name}: ${MASK}` : line;
    note(safeLine(`${arrow} ${shown}`), "dim");
  }
}

function traceRequest(request: HttpRequest): void {
  const { method, url } = request;
  const headers = headersOf(request).map(({ name, value }) => `${name}: ${value}`);
  trace("*", [url.origin]);
  trace(">", [`${method} ${url.pathname}${url.search} HTTP/1.1`, ...headers]);
}

function warnOfPlaintext({ url, headers }: HttpRequest, flags: HttpFlags): void {
  if (url.protocol !== "http:" || flags.unixSocket || parseAddress(url.origin).local) return;
  if (!headers.some(({ name }) => isSecretName(name))) return;
  warn(`Credentials are going to ${url.host} in plaintext. Use https://.`);
}

/** The last response, after any redirects that -L follows. */
async function fetchResponse(
  first: HttpRequest,
  flags: HttpFlags,
  sink: Sink,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const interaction = terminalInteraction(splitCertificate(flags.cert ?? "").passphrase);
  warnOfPlaintext(first, flags);
  for (let request = first, hops = 0; ; hops++) {
    if (flags.verbose) traceRequest(request);
    const response = await exchange(request, flags, interaction, signal);
    const lines = headLines(response);
    if (flags.verbose) trace("<", lines);
    if (flags.include || flags.head) {
      await sink.write(Buffer.from(`${lines.join("\r\n")}\r\n\r\n`, "latin1"));
    }
    const { statusCode = 0, headers } = response;
    const next = flags.location ? redirected(request, statusCode, headers.location) : undefined;
    if (!next) return response;
    response.destroy();
    if (hops === flags.maxRedirs) {
      const message = `The server still redirects after ${flags.maxRedirs} redirects.`;
      throw new WirecallError("limit", message, { fix: "See where to with -v." });
    }
    request = next;
  }
}

export async function runHttp(url: string, flags: HttpFlags, parts: DataPart[]): Promise<void> {
  const limit = timeLimit(flags.maxTime, "The request did not finish");
  const signal = AbortSignal.any([interruptSignal(), limit]);
  const sink = openSink(flags.output);

  async function transfer(): Promise<void> {
    const response = await fetchResponse(
      await firstRequest(url, flags, parts),
      flags,
      sink,
      signal,
    );
    const { statusCode = 0, statusMessage = "" } = response;
    if (flags.fail && statusCode >= 400) {
      process.exitCode = HTTP_ERROR;
      const status = `${statusCode} ${statusMessage}`.trim();
      return printError(new WirecallError("reply", `The server answered with ${status}.`));
    }
    if (!flags.head) await copyBody(response, sink, flags.compressed ?? false);
  }

  await unlessAborted(transfer(), signal).finally(() => sink.close());
}
