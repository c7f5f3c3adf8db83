const LONGEST = 48;
/** Windows keeps these for devices, whatever the extension. `folder` is this format's own. */
const RESERVED = /^(con|prn|aux|nul|com\d|lpt\d|folder)$/;

/** "gRPC", "mTLS" and "iOS" are not split where their case changes. */
const oneWord = (word: string): string => ` ${word.toLowerCase()} `;

/** A file name, without extension, that Windows, macOS, Linux and git all treat alike. */
function safeStem(title: string): string {
  const words = title
    .normalize("NFKD")
    .replace(/(?<=\p{Script=Latin})\p{M}+/gu, "")
    .normalize("NFC")
    .replace(/(?<!\p{L})\p{Ll}\p{Lu}{2,}s?(?!\p{Ll})/gu, oneWord)
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, "-")
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  const stem = [...(words ?? []).join("-")].slice(0, LONGEST).join("").replace(/-$/, "");
  return stem || "untitled";
}

/** Such a name that none of `taken` has, even on a disk that ignores letter case. */
export function freeStem(title: string, taken: Iterable<string>): string {
  const used = new Set([...taken].map((name) => name.normalize("NFC").toLowerCase()));
  const stem = safeStem(title);
  let free = stem;
  for (let count = 2; used.has(free) || RESERVED.test(free); count++) free = `${stem}-${count}`;
  return free;
}

/** What a file with no `name` is called: `create-order` is "Create order". */
export function titleOf(stem: string): string {
  const words = stem.replaceAll("-", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The `name` to store, which is none when the file's name already says it. */
export function storedName(title: string, stem: string): string | undefined {
  const name = title.trim();
  return name === "" || name === titleOf(stem) ? undefined : name;
}

const collator = new Intl.Collator("en", { numeric: true });

/** Puts `step-2` before `step-10`, the same on every machine. */
export function naturalOrder(a: string, b: string): number {
  return collator.compare(a, b) || (a < b ? -1 : Number(a > b));
}
