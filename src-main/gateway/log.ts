export const LOG_LEVELS = ["debug", "info", "error"] as const;

export type LogLevel = (typeof LOG_LEVELS)[number];

/** A level that is off has no function, so its lines cost nothing. */
export type Log = Partial<Record<LogLevel, (line: string) => void>>;

export function createLog(least: LogLevel, write: (level: LogLevel, line: string) => void): Log {
  const levels = LOG_LEVELS.slice(LOG_LEVELS.indexOf(least));
  return Object.fromEntries(levels.map((level) => [level, (line: string) => write(level, line)]));
}
