// Pure, so that the window words dates as the command line does.

const DAY_MS = 86_400_000;
const WARNING_DAYS = 30;

export type Validity = "valid" | "expiring" | "expired" | "not-yet-valid";

export function validityOf(
  { notBefore, notAfter }: { notBefore: string; notAfter: string },
  now: number = Date.now(),
): Validity {
  const [start, end] = [Date.parse(notBefore), Date.parse(notAfter)];
  if (now < start) return "not-yet-valid";
  if (now > end) return "expired";
  // A certificate that is issued for a day would otherwise warn all its life.
  return end - now < Math.min(WARNING_DAYS * DAY_MS, (end - start) / 3) ? "expiring" : "valid";
}

/** `28 February 2026`, with the time of day when that is near enough to matter. */
export function formatDate(iso: string, now: number = Date.now()): string {
  const day = new Date(iso).toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "UTC" });
  return Math.abs(Date.parse(iso) - now) < DAY_MS ? `${day} at ${iso.slice(11, 16)} UTC` : day;
}
