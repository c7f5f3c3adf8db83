// Comments come from servers and files of any kind, so nothing in one may act as markup, but for
// the `code` and the indented samples that their authors commonly write.

function escapeLine(line: string): string {
  const escaped = line.replace(
    /(?<!`)(`[^`|]+`)(?!`)|[\\`*[\]<>|&~]|(?<![A-Za-z\d])_|_(?![A-Za-z\d])/g,
    (whole, span?: string) => span ?? `\\${whole}`,
  );
  return escaped.replace(/^\\\* /, "- ").replace(/^([-+] |\d+[.)] )?(#|=+$|-+$)/, "$1\\$2");
}

const linesOf = (text: string): string[] =>
  text.split(/\r\n|[\r\n]/).map((line) => line.replace(/(?!\t)\p{Cc}/gu, " "));

function fenceFor(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return "`".repeat(Math.max(longest + 1, least));
}

export function codeBlock(text: string, language = ""): string {
  const fence = fenceFor(text, 3);
  return `${fence}${language}\n${linesOf(text).join("\n")}\n${fence}`;
}

/** Code within a line or a table's cell. */
export function code(text: string): string {
  const flat = linesOf(text)
    .map((line) => line.trim())
    .join(" ");
  const fence = fenceFor(flat, 1);
  const gap = fence.length > 1 ? " " : "";
  return fence + gap + flat.replaceAll("|", "\\|") + gap + fence;
}

export function paragraphs(text: string): string {
  return text
    .split(/\n\s*\n/)
    .map((paragraph) => {
      const lines = linesOf(paragraph);
      if (lines.every((line) => /^( {3}|\t)/.test(line))) return codeBlock(paragraph);
      return lines.map((line) => escapeLine(line.trim())).join("\n");
    })
    .join("\n\n");
}

/** Text for a table's cell. */
export function cell(text: string): string {
  return text
    .split(/\n\s*\n/)
    .map((paragraph) =>
      escapeLine(
        linesOf(paragraph)
          .map((line) => line.trim())
          .join(" "),
      ),
    )
    .join("<br><br>");
}

export function table(head: string[], rows: string[][]): string {
  if (rows.length === 0) return "";
  return [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}
