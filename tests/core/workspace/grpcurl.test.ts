import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { WirecallError } from "#main/core/errors.ts";
import { GRPCURL_FLAGS } from "#main/core/workspace/commands/grpcurl-flags.ts";
import { parseGrpcurl } from "#main/core/workspace/commands/grpcurl.ts";
import { findCommand } from "#main/core/workspace/commands/shell-words.ts";

const parse = (line: string) => parseGrpcurl(line.split(" "));

describe("grpcurl's arguments", () => {
  it.each([
    ["h:1 a.B.C", { address: "h:1", method: "a.B/C", tls: { enabled: true } }],
    ["--plaintext=true -d={} h:1 a.B/C", { body: "{}", tls: { enabled: false } }],
    ["-plaintext=false -insecure h:1 list", { tls: { enabled: true, insecure: true } }],
    ["-cacert a -cert c -key k h:1 list", { tls: { ca: "a", cert: "c", key: "k" } }],
    ["-authority n:9 h:1 list", { authority: "n:9", tls: { servername: "n" } }],
    ["-servername n h:1 list", { authority: "n", tls: { servername: "n" } }],
    ["-unix /run/s list", { address: "unix:///run/s" }],
    ["-connect-timeout 1 -max-time 2.5 h:1 list", { connectTimeout: 1, deadline: 2.5 }],
    ["-keepalive-time 3 -max-msg-sz 4 h:1 list", { keepalive: 3, maxMessageBytes: 4 }],
    [
      "-proto a -proto b -import-path i list",
      { schema: { protos: ["a", "b"], importPaths: ["i"] } },
    ],
    ["-protoset s -use-reflection h:1 list", { schema: { protosets: ["s"], reflect: true } }],
    ["-H k-bin:a! h:1 list", { metadata: [{ name: "k-bin", value: "YSE=" }] }],
    [
      "--curl -kHa:b h:1 a.B/C -m5",
      { tls: { insecure: true }, metadata: [{ name: "a" }], deadline: 5 },
    ],
    [
      "--curl --url https://h/x/a.B/C --data-raw {}",
      { address: "https://h/x", method: "a.B/C", body: "{}" },
    ],
    ["--curl --unix-socket /run/s a.B/C", { address: "unix:///run/s", method: "a.B/C" }],
    [
      "--curl --abstract-unix-socket s http://h/a.B/C",
      { address: "unix-abstract:s", tls: { enabled: false } },
    ],
    ["--curl --compressed -o out -u a:b:c h:1 a.B/C", { auth: { username: "a", password: "b:c" } }],
  ])("reads %s", (line, request) => {
    expect(parse(line).request).toMatchObject(request);
  });

  it("parts a certificate from its passphrase, but not from its drive", () => {
    expect(parse("--curl -E C:\\me.p12:p:w h:1 list")).toMatchObject({
      request: { tls: { cert: "C:\\me.p12" } },
      passphrase: "p:w",
    });
  });

  it.each([
    ["-alts h:1 list", "-alts flag is not supported"],
    ["-alts-handshaker-service x h:1 list", "-alts-handshaker-service flag is not supported"],
    ["-plaintxt h:1 list", "did you mean -plaintext?"],
    ["h:1 a.B/C -d {}", "Too many arguments."],
    ["-plaintext -insecure h:1 list", "mutually exclusive"],
    ["-max-time soon h:1 list", 'invalid value "soon"'],
    ["-format xml h:1 list", "'json' or 'text'"],
    ["-d", "flag needs an argument"],
  ])("refuses %s", (line, message) => {
    expect(() => parse(line)).toThrow(message);
  });

  it("either reads or refuses any words at all", () => {
    const flags = Object.keys(GRPCURL_FLAGS).map((name) => `-${name}`);
    const word = fc.oneof(fc.constantFrom(...flags, "--curl", "list", "h:1", "a.B/C"), fc.string());
    fc.assert(
      fc.property(fc.array(word), (words) => {
        try {
          return parseGrpcurl(words).action !== undefined;
        } catch (error) {
          return error instanceof WirecallError;
        }
      }),
      { numRuns: 1000 },
    );
  });
});

describe("a pasted command", () => {
  it.each([
    [
      '$ grpcurl -H "a: $TOKEN" \\\r\n  h list | jq .',
      { words: ["-H", "a: {{$env.TOKEN}}", "h", "list"] },
    ],
    ["echo '{}' | /bin/grpcurl -d @ h m 2>&1", { words: ["-d", "@", "h", "m"], input: "{}" }],
    ['grpcurl -d @ h m <<\'EOM\'\n{"a": "$b"}\nEOM\n', { input: '{"a": "$b"}\n' }],
    ['grpcurl -H "a: $(id)" h m', { notes: ["$(id) was kept as text, and not run."] }],
  ])("is split as a shell would split %j", (text, command) => {
    expect(findCommand(text, "grpcurl")).toMatchObject(command);
  });

  it("gives back any words that were quoted", () => {
    const quote = (word: string) => `'${word.replaceAll("'", "'\\''")}'`;
    fc.assert(
      fc.property(fc.array(fc.string(), { minLength: 1 }), (words) => {
        expect(findCommand(`grpcurl ${words.map(quote).join(" ")}`, "grpcurl").words).toEqual(
          words,
        );
      }),
    );
  });
});
