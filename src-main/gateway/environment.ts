// grpc-mate's variables, with its defaults. Each is read only if no flag stands in for it.
import { joinHostPort } from "../core/connection/address.ts";
import { WirecallError } from "../core/errors.ts";
import { LOG_LEVELS, type LogLevel } from "./log.ts";

const read = (name: string): string | undefined => process.env[name]?.trim() || undefined;

function refuse(name: string, wanted: string): never {
  throw new WirecallError("usage", `${name} is "${read(name)}", which is not ${wanted}.`, {
    fix: "Correct it, or unset it.",
  });
}

function portIn(name: string, fallback: number): number {
  const text = read(name) ?? String(fallback);
  return /^\d+$/.test(text) && Number(text) <= 65535 ? Number(text) : refuse(name, "a port");
}

export function environmentPort(): number {
  return portIn("GRPC_MATE_PORT", 6600);
}

export function environmentAddress(): string {
  const host = (read("GRPC_MATE_PROXIED_HOST") ?? "127.0.0.1").replace(/^\[(.*)\]$/, "$1");
  return joinHostPort(host, portIn("GRPC_MATE_PROXIED_PORT", 9090));
}

export function environmentLogLevel(): LogLevel {
  const text = read("GRPC_MATE_LOG_LEVEL")?.toLowerCase() ?? "info";
  const level = LOG_LEVELS.find((each) => each === text);
  return level ?? refuse("GRPC_MATE_LOG_LEVEL", "INFO, DEBUG or ERROR");
}
