import { resolve } from "node:path";
import type { Command } from "commander";
import { WirecallError } from "../../core/errors.ts";
import type { WebHandler } from "../../http/handlers.ts";
import type { Binding } from "../../http/listen.ts";
import type { PageOptions } from "../../web/handler.ts";
import { requireAddress } from "../client.ts";
import { resolveSettings } from "../defaults.ts";
import {
  addConnectionFlags,
  addEnvFlag,
  addSchemaFlags,
  collect,
  parseHeader,
  type SharedFlags,
} from "../flags.ts";
import { addExamples } from "../help.ts";
import { terminalInteraction } from "../interaction.ts";
import { untilInterrupted } from "../interrupt.ts";
import { note, print, warn } from "../output.ts";
import { safeLine } from "../safe-text.ts";
import { addServingFlags, type ServingFlags } from "../serving.ts";

interface Flags extends SharedFlags, ServingFlags {
  open: boolean;
  service?: string[];
  method?: string[];
  defaultHeader?: string[];
  preserveHeader?: string[];
  examples?: string;
  extraCss?: string[];
  extraJs?: string[];
  alsoServe?: string[];
  indexTemplate?: string;
  verbose?: boolean;
  debugClient?: boolean;
}

/** The flags that mean something with no address. The whole app has controls for the rest. */
const WHOLE_APP_FLAGS = [
  ...["port", "bind", "basePath", "open", "debugClient", "proto", "protoset"],
  ...["extraCss", "extraJs", "alsoServe", "indexTemplate"],
];

function pageOptions(flags: Flags): PageOptions {
  const { basePath, extraCss, extraJs, alsoServe, indexTemplate } = flags;
  return {
    ...{ basePath, extraCss, extraJs, alsoServe, indexTemplate },
    allowOrigins: flags.allowOrigin,
    allowHosts: flags.allowHost,
    debug: flags.debugClient,
  };
}

async function fixedPage(flags: Flags, address: string | undefined): Promise<WebHandler> {
  const settings = await resolveSettings(flags, address);
  return (await import("../../web/fixed.ts")).createFixedHandler({
    ...pageOptions(flags),
    settings: { ...settings, address: requireAddress(settings) },
    interaction: terminalInteraction(),
    services: flags.service,
    methods: flags.method,
    defaultMetadata: flags.defaultHeader?.map(parseHeader),
    preserveHeaders: flags.preserveHeader,
    examples: flags.examples,
    log: flags.verbose ? (line) => note(safeLine(line)) : undefined,
  });
}

async function wholeApp(flags: Flags, paths: string[], binding: Binding): Promise<WebHandler> {
  if (!binding.isLocalOnly) {
    const message =
      "With no address the page can read your files, so it is served on loopback only.";
    throw new WirecallError("usage", message, { fix: "Name a server, or leave --bind out." });
  }
  const { createWholeAppHandler } = await import("../../web/whole-app.ts");
  return createWholeAppHandler(
    pageOptions(flags),
    paths.map((path) => resolve(path)),
  );
}

async function serve(
  flags: Flags,
  create: (binding: Binding) => Promise<WebHandler>,
): Promise<void> {
  const { resolveBinding } = await import("../../http/listen.ts");
  const { startWebServer } = await import("../../web/server.ts");
  const binding = await resolveBinding(flags.bind);
  const server = await startWebServer(await create(binding), binding, flags.port ?? 0);
  const interrupted = untilInterrupted();
  await print(server.url);
  note("Wirecall is running at that URL; Ctrl+C stops it.");
  if (!binding.isLocalOnly) warn("Other machines can reach it, over plain HTTP. Put TLS in front.");
  // The URL is on screen for a machine that has no browser.
  if (flags.open) await (await import("open")).default(server.url).catch(() => undefined);
  await interrupted;
  server.stop();
}

/** Stands in for the window where none can open. */
export function serveWholeApp(path?: string): Promise<void> {
  const flags = { open: true };
  return serve(flags, (binding) => wholeApp(flags, path === undefined ? [] : [path], binding));
}

function run(address: string | undefined, flags: Flags, command: Command): Promise<void> {
  if (address !== undefined || flags.env !== undefined) {
    return serve(flags, () => fixedPage(flags, address));
  }
  const stray = command.options.find((option) => {
    const name = option.attributeName();
    return !WHOLE_APP_FLAGS.includes(name) && command.getOptionValueSource(name) === "cli";
  });
  if (stray) {
    throw new WirecallError("usage", `${stray.long} needs an address.`, {
      fix: "Name the server, as in: wirecall web localhost:50051",
    });
  }
  const paths = [...(flags.proto ?? []), ...(flags.protoset ?? [])];
  return serve(flags, (binding) => wholeApp(flags, paths, binding));
}

export function define(command: Command): void {
  command
    .summary("serve Wirecall to a browser")
    .description(
      "Serve the window's page to a browser, and print its URL. With an address, the page is " +
        "fixed to that server and has no files, commands or secrets. With none, it is the whole app.",
    )
    .argument("[address]", "the one server that the page may call");
  addServingFlags(command, "any free one")
    .option("--no-open", "do not open the browser")
    .option("-v, --verbose", "log each call")
    .optionsGroup("The page:")
    .option("--service <name>", "offer only this service (repeatable)", collect)
    .option("--method <name>", "offer only this method (repeatable)", collect)
    .option("--default-header <'name: value'>", "metadata to start with (repeatable)", collect)
    .option(
      "--preserve-header <name>",
      "send this HTTP header on as metadata (repeatable)",
      collect,
    )
    .option("--examples <file>", "ready-made requests, in grpcui's format")
    .option("--extra-css <file>", "a stylesheet to add (repeatable)", collect)
    .option("--extra-js <file>", "a script to add (repeatable)", collect)
    .option("--also-serve <path>", "a file or folder to serve under s/ (repeatable)", collect)
    .option("--index-template <file>", "HTML to put around the page")
    .option("--debug-client", "log in the browser's console, as GRPC_WEBFORM_DEBUG does");
  addConnectionFlags(command);
  addSchemaFlags(command);
  addEnvFlag(command).action(run);
  addExamples(command, [
    "wirecall web",
    "wirecall web localhost:50051",
    "wirecall web localhost:50051 --service market.v1.Quotes --port 8080 --no-open",
  ]);
}
