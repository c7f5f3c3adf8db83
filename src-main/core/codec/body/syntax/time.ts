// The string forms of Timestamp and Duration, with the ranges that their .proto files give.

export interface Time {
  seconds: number;
  nanos: number;
}

const FIRST_SECOND = -62_135_596_800;
const LAST_SECOND = 253_402_300_799;
const LONGEST_DURATION = 315_576_000_000;
const RFC_3339 =
  /^(\d{4}-\d\d-(\d\d))[Tt ]((?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d)(?:\.(\d{1,9}))?(?:[Zz]|([+-])([01]\d|2[0-3]):([0-5]\d))$/;

export const SECONDS_IN: Record<string, number> = { ms: 0.001, s: 1, m: 60, h: 3600, d: 86_400 };

const nanosOf = (fraction = ""): number => (fraction === "" ? 0 : Number(fraction.padEnd(9, "0")));

function fractionOf(nanos: number): string {
  return nanos === 0
    ? ""
    : `.${String(nanos)
        .padStart(9, "0")
        .replace(/(000)+$/, "")}`;
}

export function readTimestamp(text: string): Time | undefined {
  const match = RFC_3339.exec(text);
  if (!match) return undefined;
  const [, date, day, time, fraction, sign, hours, minutes] = match;
  const local = Date.parse(`${date}T${time}Z`);
  // Date takes 30 February for a day in March.
  if (Number.isNaN(local) || (Number(day) > 28 && new Date(local).getUTCDate() !== Number(day)))
    return undefined;
  const offset = sign ? Number(`${sign}1`) * (Number(hours) * 3600 + Number(minutes) * 60) : 0;
  const seconds = local / 1000 - offset;
  return seconds < FIRST_SECOND || seconds > LAST_SECOND
    ? undefined
    : { seconds, nanos: nanosOf(fraction) };
}

export function timestampText({ seconds, nanos }: Time): string | undefined {
  if (!(seconds >= FIRST_SECOND && seconds <= LAST_SECOND && nanos >= 0 && nanos < 1e9))
    return undefined;
  return `${new Date(seconds * 1000).toISOString().slice(0, 19)}${fractionOf(nanos)}Z`;
}

export function readDuration(text: string): Time | undefined {
  const [, minus, whole, fraction] = /^(-?)(\d+)(?:\.(\d{1,9}))?s$/.exec(text) ?? [];
  if (whole === undefined || Number(whole) > LONGEST_DURATION) return undefined;
  const sign = minus ? -1 : 1;
  return { seconds: sign * Number(whole) || 0, nanos: sign * nanosOf(fraction) || 0 };
}

export function durationText({ seconds, nanos }: Time): string | undefined {
  if (!(Math.abs(seconds) <= LONGEST_DURATION && Math.abs(nanos) < 1e9 && seconds * nanos >= 0))
    return undefined;
  return `${seconds < 0 || nanos < 0 ? "-" : ""}${Math.abs(seconds)}${fractionOf(Math.abs(nanos))}s`;
}

/** A Unix time has this many digits from 2001 to 2286, in seconds, and in ms, µs and ns. */
const UNIX_TIME = /^([1-9]\d{9})(?:((?:\d{3}){0,3})|\.(\d{1,9}))$/;
const COMPACT_DATE = /^((?:19|2[01])\d\d)(\d\d)(\d\d)(?:T?(\d\d)(\d\d)(\d\d)?Z?|(\d\d))?$/;

/** The Timestamp that a date, a time with no zone (taken as UTC) or a Unix time stands for. */
export function guessTimestamp(text: string): string | undefined {
  if (text === "0") return timestampText({ seconds: 0, nanos: 0 });
  const [, whole, digits, decimals] = UNIX_TIME.exec(text) ?? [];
  const unix =
    whole && timestampText({ seconds: Number(whole), nanos: nanosOf(digits ?? decimals) });
  const [, year, month, day, hour, minute = "00", second = "00", only] =
    COMPACT_DATE.exec(text) ?? [];
  const spelt = `${year}-${month}-${day}T${hour ?? only ?? "00"}:${minute}:${second}Z`;
  const compact = readTimestamp(spelt) && spelt;
  // 2026030412 is either.
  if (unix || compact) return unix && compact ? undefined : unix || compact;
  const loose = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)?)? ?(Z|[+-]\d\d:?\d\d)?$/;
  const [, date, time = "00:00", seconds = ":00", zone = "Z"] = loose.exec(text.trim()) ?? [];
  const guess = `${date}T${time}${seconds}${zone.replace(/(\d\d)(\d\d)/, "$1:$2")}`;
  return readTimestamp(guess) && guess;
}

/** The Duration that `90`, `250ms` or `1h30m` stands for. */
export function guessDuration(text: string): string | undefined {
  // A last number with no unit is seconds only where it stands alone: in `1h30` it is minutes.
  const units = text.trim().replace(/(?<=[\d.])\s+(?=[a-z])|(?<=[a-z])\s+/g, "");
  const spelt = /^-?[\d.]+$/.test(units)
    ? `${units}s`
    : units.replace(/h[0-5]\d$/, "$&m").replace(/m[0-5]\d$/, "$&s");
  if (spelt.length > 60 || !/^-?(?:(?:\d+(?:\.\d{1,9})?|\.\d{1,9})(?:ms|[smhd]))+$/.test(spelt))
    return undefined;
  let total = 0n;
  for (const [, whole, fraction, unit = "s"] of spelt.matchAll(/(\d*)(?:\.(\d+))?(ms|[smhd])/g)) {
    const nanos = BigInt(whole || 0) * 10n ** 9n + BigInt(nanosOf(fraction));
    total += (nanos * BigInt((SECONDS_IN[unit] ?? 1) * 1000)) / 1000n;
  }
  if (spelt.startsWith("-")) total = -total;
  return durationText({ seconds: Number(total / 10n ** 9n), nanos: Number(total % 10n ** 9n) });
}
