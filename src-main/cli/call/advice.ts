// What a shell most likely did to a body that is not JSON.
import { existsSync } from "node:fs";
import { WirecallError } from "../../core/errors.ts";

const FILE_NAME = /^[^\s{}"'<>]*\.(?:json|jsonl|ndjson|txt|txtpb|textproto|pbtxt)$/i;
const USE_A_FILE = "Or put the body in a file, and use -d @body.json, which no shell changes.";

/** The body with its quotes back, where every name and word has plainly lost them. */
function requoted(body: string): string | undefined {
  const quoted = body.replace(/[^\s{}[\],:](?:[^{}[\],:]*[^\s{}[\],:])?/g, (token) =>
    /^(?:true|false|null|-?\d+(?:\.\d+)?)$/.test(token) ? token : JSON.stringify(token),
  );
  try {
    JSON.parse(quoted);
    return quoted.length <= 120 ? quoted : undefined;
  } catch {
    return undefined;
  }
}

function adviceFor(body: string): string | undefined {
  const text = body.trim();
  if (text === "-") return "To read the body from standard input, write -d @-.";
  const isPath = /^[^{["\n]+$/.test(text) && (FILE_NAME.test(text) || existsSync(text));
  if (isPath)
    return `To send that file, write -d ${/^[\w./-]+$/.test(text) ? `@${text}` : `"@${text}"`}.`;
  if (/^'[{[]/.test(text))
    return `cmd.exe passes single quotes on. There, write -d "{\\"name\\": \\"hi\\"}". ${USE_A_FILE}`;
  if (/^[{[\s]+\\"/.test(text))
    return `The backslashes before the quotes arrived too: PowerShell 7.3 and later, and single quotes in other shells, need none. ${USE_A_FILE}`;
  if (text.includes('"') || !/^[{[\s]+\w+\s*:/.test(text)) return undefined;
  const escaped = (requoted(text) ?? '{"name": "hi"}').replaceAll('"', '\\"');
  return `JSON needs double quotes. If you typed them, the shell took them out, as PowerShell before 7.3 does. There, write -d '${escaped}'. ${USE_A_FILE}`;
}

/** For the error of a body that was given as the argument of -d. */
export function withShellAdvice(error: unknown, body: string): unknown {
  if (!(error instanceof WirecallError) || error.code !== "body") return error;
  const fix = adviceFor(body);
  const { message, place } = error;
  return fix === undefined ? error : new WirecallError("body", message, { fix, place });
}
