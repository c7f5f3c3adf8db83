import { type Command, Option } from "commander";
import { MAX_TIMER_MS } from "../../core/limits.ts";
import type { RequestSettings } from "../../core/settings.ts";
import {
  environmentAddress,
  environmentLogLevel,
  environmentPort,
} from "../../gateway/environment.ts";
import { createLog, LOG_LEVELS, type LogLevel } from "../../gateway/log.ts";
import { resolveSettings } from "../defaults.ts";
import {
  addConnectionFlags,
  addEnvFlag,
  addSchemaFlags,
  parseBytes,
  parseSeconds,
  settingsFromFlags,
  type SharedFlags,
} from "../flags.ts";
import { addExamples } from "../help.ts";
import { terminalInteraction } from "../interaction.ts";
import { untilInterrupted } from "../interrupt.ts";
import { note, print } from "../output.ts";
import { safeLine } from "../safe-text.ts";
import { addServingFlags, type ServingFlags } from "../serving.ts";

/** Time past the drain for telling the calls that were cut off. */
const LAST_WORDS_MS = 2000;

interface Flags extends SharedFlags, ServingFlags {
  maxBodySize?: number;
  emitDefaults?: boolean;
  protoNames?: boolean;
  drainTime: number;
  logLevel?: LogLevel;
  verbose?: boolean;
}

async function upstreamOf(flags: Flags, address?: string): Promise<RequestSettings> {
  if (address !== undefined || flags.env !== undefined) return resolveSettings(flags, address);
  // grpc-mate's upstream is plaintext, unless a TLS flag says otherwise.
  return { tls: { enabled: false }, ...settingsFromFlags(flags, environmentAddress()) };
}

function writeLine(level: LogLevel, line: string): void {
  note(`${new Date().toISOString()} ${level.toUpperCase()} ${safeLine(line)}`);
}

async function run(address: string | undefined, flags: Flags): Promise<void> {
  const log = createLog(
    flags.verbose ? "debug" : (flags.logLevel ?? environmentLogLevel()),
    writeLine,
  );
  const port = flags.port ?? environmentPort();
  const settings = await upstreamOf(flags, address);
  const { resolveBinding } = await import("../../http/listen.ts");
  const { startGateway } = await import("../../gateway/server.ts");
  const binding = await resolveBinding(flags.bind);
  const { basePath, emitDefaults, protoNames } = flags;
  const options = {
    ...{ settings, log, basePath, emitDefaults, protoNames },
    interaction: terminalInteraction(),
    allowOrigins: flags.allowOrigin,
    allowHosts: flags.allowHost,
    maxBodyBytes: flags.maxBodySize,
  };
  const gateway = await startGateway(options, binding, port);
  const drainMs = Math.ceil(flags.drainTime * 1000);
  const stopped = untilInterrupted(Math.min(drainMs + LAST_WORDS_MS, MAX_TIMER_MS));
  await print(gateway.url);
  log.info?.(`Listening on ${binding.address} for ${settings.address}.`);

  await stopped;
  log.info?.(`Stopping. Open calls get ${flags.drainTime} s to finish.`);
  await gateway.drain(AbortSignal.timeout(drainMs));
}

export function define(command: Command): void {
  command
    .summary("serve a gRPC server as JSON over HTTP")
    .description(
      "Serve each method as POST /v1/pkg.Service/Method with JSON, and streams as NDJSON. " +
        "/actuator/health, /actuator/services and /openapi.json describe it.",
    )
    .argument(
      "[address]",
      "default: GRPC_MATE_PROXIED_HOST and _PORT, or 127.0.0.1:9090, in plaintext",
    );
  addServingFlags(command, "GRPC_MATE_PORT, or 6600")
    .option(
      "--max-body-size <bytes>",
      "the most JSON for one message (default: 16 MiB)",
      parseBytes,
    )
    .option("--emit-defaults", "write fields that have their default value")
    .option("--proto-names", "write field names as in the .proto file")
    .option("--drain-time <seconds>", "how long open calls get after SIGTERM", parseSeconds, 10)
    .addOption(
      new Option("--log-level <level>", "default: GRPC_MATE_LOG_LEVEL, or info").choices(
        LOG_LEVELS,
      ),
    )
    .option("-v, --verbose", "log every request, as --log-level debug does");
  addConnectionFlags(command);
  addSchemaFlags(command);
  addEnvFlag(command).action(run);
  addExamples(command, [
    "wirecall gateway localhost:50051",
    "wirecall gateway orders.test:443 --cert client.p12 --proto protos --port 8080",
  ]);
}
