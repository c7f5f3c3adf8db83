import {
  type FlagName,
  isGrpcurlFlag,
  readGoFlag,
  splitFlag,
  usageError,
  type Words,
} from "./grpcurl-flags.ts";

type Translate = (value: string, words: Words) => void;

interface CurlOption {
  /** The long names, then the letter if there is one. */
  names: string[];
  takesValue: boolean;
  translate?: Translate;
}

/** curl's `file:password`. A drive letter's colon, or one after a backslash, is the file's. */
export function splitCertificate(text: string): { cert: string; passphrase?: string } {
  const [spelt = ""] = /^(?:[a-z]:[\\/])?(?:\\:|[^:])*/i.exec(text) ?? [];
  const passphrase = spelt.length < text.length ? text.slice(spelt.length + 1) : undefined;
  return { cert: spelt.replaceAll("\\:", ":"), passphrase };
}

function as(name: FlagName): Translate {
  return (value, { flags }) => flags.push([name, value]);
}

const data: Translate = (value, { flags }) => {
  if (value === "@" || value === "@-") flags.push(["d", "@"]);
  else flags.push(value.startsWith("@") ? ["data-file", value.slice(1)] : ["d", value]);
};

const certificate: Translate = (value, { flags }) => {
  const { cert, passphrase } = splitCertificate(value);
  flags.push(["cert", cert]);
  if (passphrase !== undefined) flags.push(["passphrase", passphrase]);
};

function socket(prefix: string): Translate {
  return (path, { flags, operands }) => {
    flags.push(["unix", "true"]);
    operands.unshift(path.startsWith("@") ? path : prefix + path);
  };
}

function option(names: string, takesValue: boolean, translate?: Translate): CurlOption {
  return { names: names.split(" "), takesValue, translate };
}

const OPTIONS = [
  option("header H", true, as("H")),
  option("data data-binary data-ascii json d", true, data),
  option("data-raw", true, as("d")),
  option("insecure k", false, as("insecure")),
  option("cert E", true, certificate),
  option("max-time m", true, as("max-time")),
  option("unix-socket", true, socket("")),
  option("abstract-unix-socket", true, socket("@")),
  option("user-agent A", true, as("user-agent")),
  option("user u", true, as("user")),
  option("verbose v", false, as("v")),
  option("help h", false, as("help")),
  option("version V", false, as("version")),
  option("url", true, (url, { operands }) => operands.unshift(url)),
  // These mean nothing to a gRPC call, and are skipped so that a curl command runs as it stands.
  option("cookie b form F output o dump-header D request X", true),
  option("proxy x noproxy proxy-user U", true),
  option("curl compressed location L get G head I remote-name O include i fail f", false),
  option("silent s show-error S no-buffer N http1.0 http1.1 http2 http2-prior-knowledge", false),
];

function findOption(name: string): CurlOption | undefined {
  return OPTIONS.find(({ names }) => names.includes(name));
}

function valueOf(flag: string, attached: string | undefined, rest: string[]): string {
  const value = attached ?? rest.shift();
  if (value === undefined) throw usageError(`flag needs an argument: ${flag}`);
  return value;
}

/** `-kv`, or `-kHname:value`: the first letter that takes a value takes the rest of the word. */
function readLetters(word: string, rest: string[], words: Words): void {
  for (let at = 1; at < word.length; at++) {
    const flag = `-${word.charAt(at)}`;
    const found = findOption(word.charAt(at));
    if (!found) throw usageError(`flag provided but not defined: ${flag} (in ${word})`);
    if (found.takesValue) {
      const value = valueOf(flag, word.slice(at + 1) || undefined, rest);
      return found.translate?.(value, words);
    }
    found.translate?.("true", words);
  }
}

function readFlag(word: string, rest: string[], words: Words): void {
  const [name, attached] = splitFlag(word);
  const found = word.startsWith("--") || name === "curl" ? findOption(name) : undefined;
  const isGoWord = name.length > 1 && (isGrpcurlFlag(name) || name.startsWith("alts"));
  if (found) {
    const value = found.takesValue ? valueOf(word, attached, rest) : "true";
    found.translate?.(value, words);
  } else if (word.startsWith("--") || isGoWord) words.flags.push(readGoFlag(word, rest));
  else readLetters(word, rest, words);
}

/** curl's spellings as grpcurl's flags, which work too. Flags may stand anywhere. */
export function readCurlWords(args: string[]): Words {
  const rest = [...args];
  const words: Words = { flags: [], operands: [] };
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === "--") words.operands.push(...rest.splice(0));
    else if (/^-./s.test(word)) readFlag(word, rest, words);
    else words.operands.push(word);
  }
  return words;
}
