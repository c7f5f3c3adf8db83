/** One of protoc's complaints, about a file by its compiled name. */
export interface Complaint {
  name: string;
  line?: number;
  column?: number;
  message: string;
}

export const DUPLICATE: RegExp = /^"([\w.]+)" is already defined (?:\(.*\) )?in file "(.+)"/;
export const BAD_IMPORT: RegExp = /^Import "(.+)" was not found or had errors/;
export const CYCLE: RegExp = /^File recursively imports itself: (.*)/;

export function parseComplaints(output: string): Complaint[] {
  return output.split(/\r?\n/).flatMap((text) => {
    const [, name, line, column, message] =
      /^(?:src[\\/])?([^:]+):(?:(\d+):(\d+):)? (?!warning: )(.+)$/.exec(text) ?? [];
    if (!name || !message) return [];
    const place = line ? { line: Number(line), column: Number(column) } : {};
    return { name: name.replaceAll("\\", "/"), message, ...place };
  });
}
