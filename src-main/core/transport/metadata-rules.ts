// Pure, so that the window marks exactly what a call refuses.
import type { MetadataEntry } from "../settings.ts";

export interface MetadataProblem {
  part: "name" | "value";
  message: string;
  fix: string;
}

/** Headers that the protocols own, each with the way to get what was probably meant. */
const RESERVED = new Map([
  ["host", "Set the authority instead."],
  [":authority", "Set the authority instead."],
  ["grpc-timeout", "Set a deadline instead."],
  ["grpc-encoding", "Set the compression instead."],
  ["content-type", "Remove it. The protocol setting decides it."],
  ..."te connection keep-alive proxy-connection transfer-encoding upgrade http2-settings content-length"
    .split(" ")
    .map((name) => [name, "Remove it."] as const),
]);

/** Node's HTTP/2 refuses a second value for these. */
const SINGLE =
  /^((proxy-)?authorization|access-control-(allow-credentials|max-age|request-method)|age|content-(encoding|language|location|md5|range)|date|dnt|etag|expires|from|if-(match|modified-since|none-match|range|unmodified-since)|last-modified|location|max-forwards|range|referer|retry-after|tk|upgrade-insecure-requests|user-agent|x-content-type-options)$/;

function nameProblem(name: string, earlier: MetadataEntry[]): [string, string] | undefined {
  const instead = RESERVED.get(name);
  if (instead) return [`${name} cannot be sent as metadata.`, instead];
  if (!/^[a-z\d_.-]+$/.test(name)) {
    return [`"${name}" is not a metadata name.`, 'Use letters, digits, "-", "_" and "." alone.'];
  }
  const isSame = (other: MetadataEntry): boolean =>
    !other.disabled && other.name.trim().toLowerCase() === name;
  if (!SINGLE.test(name) || !earlier.some(isSame)) return undefined;
  return [`${name} is given twice, and HTTP allows it once.`, "Remove one of them."];
}

// A value is never repeated in a message, since it may be a secret.
function valueProblem(name: string, value: string): [string, string] | undefined {
  if (name.endsWith("-bin")) {
    const digits = value.replace(/\s/g, "").replace(/={1,2}$/, "");
    if (!/[^A-Za-z\d+/_-]/.test(digits) && digits.length % 4 !== 1) return undefined;
    return [`The value of ${name} is not base64.`, "A name that ends in -bin takes base64."];
  }
  if (!/[^ -~]/.test(value)) return undefined;
  return [
    `The value of ${name} holds a character that metadata cannot carry.`,
    `Use printable ASCII, or send it as base64 under the name ${name}-bin.`,
  ];
}

/** Why an entry cannot be sent after the `earlier` ones, if it cannot. */
export function metadataProblem(
  entry: MetadataEntry,
  earlier: MetadataEntry[] = [],
): MetadataProblem | undefined {
  const name = entry.name.trim().toLowerCase();
  const inName = nameProblem(name, earlier);
  const problem = inName ?? valueProblem(name, entry.value.trim());
  return problem && { part: inName ? "name" : "value", message: problem[0], fix: problem[1] };
}
