import { type Diagnosis, type Line, reportLines, stepLines } from "../core/diagnosis/report.ts";
import { type Colour, paint, type StreamName } from "./colour.ts";
import { safeLine } from "./safe-text.ts";

const COLOURS: Record<NonNullable<Line["state"]>, Colour> = {
  ok: "green",
  warning: "yellow",
  failed: "red",
  skipped: "dim",
};

function flagLines({ problem }: Diagnosis): Line[] {
  const flags = problem?.remedies.flatMap(({ flag }) => flag ?? []) ?? [];
  const lines = flags.map((flag, at) => ({ text: `${at === 0 ? "Try:" : " or:"} ${flag}` }));
  return lines.length > 0 ? [{ text: "" }, ...lines] : [];
}

function render(lines: Line[], stream: StreamName): string {
  return lines
    .map(({ text, state }) =>
      state ? paint(stream, COLOURS[state], safeLine(text)) : safeLine(text),
    )
    .map((line) => `${line}\n`)
    .join("");
}

/** What follows a connection error on standard error: the steps and the flags. It is safe to write. */
export function formatDiagnosis(detail: Diagnosis): string {
  // The steps of a connection that worked and was then lost would say nothing.
  if (detail.problem?.kind === "lost") return "";
  return render([{ text: "" }, ...stepLines(detail), ...flagLines(detail)], "stderr");
}

/** The whole report, for standard output. */
export function formatReport(diagnosis: Diagnosis): string {
  return render([...reportLines(diagnosis), ...flagLines(diagnosis)], "stdout");
}
