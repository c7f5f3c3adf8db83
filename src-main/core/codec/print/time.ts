import { signed } from "../wire/numbers.ts";
import { type Job, loadLast } from "./job.ts";
import type { Output } from "./output.ts";

// The ranges that timestamp.proto and duration.proto give.
const FIRST_SECOND = -62_135_596_800;
const LAST_SECOND = 253_402_300_799;
const LONGEST_DURATION = 315_576_000_000;
const DAY = 86_400;

// Formatting a Date costs more than the rest of a small message, and a stream stays on one day.
let lastDay = { number: NaN, text: "" };

function read(job: Job, base: number): { seconds: number; nanos: number } {
  loadLast(job, base, 1);
  const seconds = Number(signed(job.cursor.low, job.cursor.high));
  loadLast(job, base, 2);
  return { seconds, nanos: job.cursor.low | 0 };
}

function writeFraction(out: Output, nanos: number): void {
  if (nanos === 0) return;
  out.byte(0x2e);
  if (nanos % 1e6 === 0) out.digits(nanos / 1e6, 3);
  else if (nanos % 1e3 === 0) out.digits(nanos / 1e3, 6);
  else out.digits(nanos, 9);
}

export function writeTimestamp(job: Job, base: number): boolean {
  const { seconds, nanos } = read(job, base);
  if (seconds < FIRST_SECOND || seconds > LAST_SECOND || nanos < 0 || nanos >= 1e9) return false;
  const day = Math.floor(seconds / DAY);
  if (day !== lastDay.number) {
    lastDay = { number: day, text: `"${new Date(day * DAY * 1000).toISOString().slice(0, 11)}` };
  }
  const { out } = job;
  const time = seconds - day * DAY;
  out.ascii(lastDay.text);
  out.digits(Math.floor(time / 3600), 2);
  out.byte(0x3a);
  out.digits(Math.floor(time / 60) % 60, 2);
  out.byte(0x3a);
  out.digits(time % 60, 2);
  writeFraction(out, nanos);
  out.ascii('Z"');
  return true;
}

export function writeDuration(job: Job, base: number): boolean {
  const { seconds, nanos } = read(job, base);
  if (Math.abs(seconds) > LONGEST_DURATION || Math.abs(nanos) >= 1e9 || seconds * nanos < 0) {
    return false;
  }
  const { out } = job;
  out.ascii(seconds < 0 || nanos < 0 ? '"-' : '"');
  out.integer(Math.abs(seconds));
  writeFraction(out, Math.abs(nanos));
  out.ascii('s"');
  return true;
}
