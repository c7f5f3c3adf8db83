// Writes words for a shell, so that text stays text. Pure.

export type Shell = "posix" | "powershell";

/** Marks the name of a process variable that the shell is to fill in. No text can guess it. */
const MARK = `\ue000${crypto.randomUUID().replaceAll("-", "")}`;
const PLACEHOLDER = new RegExp(`${MARK}(\\w+)\ue001`, "g");
const BARE: Record<Shell, RegExp> = {
  posix: /^[\w@%+:,./-][\w@%+=:,./-]*$/,
  powershell: /^[\w:/-]+$|^\w[\w:./-]*$/,
};

export function placeholder(name: string): string {
  return `${MARK}${name}\ue001`;
}

export function placeholdersIn(text: string): string[] {
  return text.split(PLACEHOLDER).filter((_, index) => index % 2 === 1);
}

export function placeholderSpans(text: string): { start: number; end: number }[] {
  return [...text.matchAll(PLACEHOLDER)].map(({ 0: whole, index }) => ({
    start: index,
    end: index + whole.length,
  }));
}

/** For a note: each placeholder as `$NAME`. */
export function withShellNames(text: string): string {
  return text.replace(PLACEHOLDER, (_, name: string) => `$${name}`);
}

function quotePosix(text: string): string {
  // Inside quotes fish reads \\ and \' as escapes, so such a backslash stands outside them.
  const parts = text.split(/('|\\(?=[\\']|$))/);
  return parts.map((part, index) => (index % 2 === 1 ? `\\${part}` : part && `'${part}'`)).join("");
}

function quotePowerShell(parts: string[]): string {
  // PowerShell takes curly quotes for straight ones.
  if (parts.length === 1) return `'${parts.join("").replace(/['\u2018-\u201b]/g, "$&$&")}'`;
  const escaped = parts.map((part, index) =>
    index % 2 === 1 ? `\${env:${part}}` : part.replace(/[`$"\u201c-\u201e]/g, "`$&"),
  );
  return `"${escaped.join("")}"`;
}

export function quoteWord(word: string, shell: Shell): string {
  if (BARE[shell].test(word)) return word;
  const parts = word.split(PLACEHOLDER);
  if (shell === "powershell") return quotePowerShell(parts);
  return (
    parts.map((part, index) => (index % 2 === 1 ? `"$${part}"` : quotePosix(part))).join("") || "''"
  );
}

/** Each group, such as a flag and its value, gets a line of its own in a long command. */
export function joinCommand(groups: string[][], shell: Shell): string {
  const lines = groups.map((words) => words.map((word) => quoteWord(word, shell)).join(" "));
  const short = lines.join(" ");
  return short.length <= 100 ? short : lines.join(shell === "posix" ? " \\\n  " : " `\n  ");
}
