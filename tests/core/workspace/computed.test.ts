import { createHash, createHmac } from "node:crypto";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { resolveRequest } from "#main/core/workspace/resolve.ts";
import { FUNCTIONS } from "#main/core/workspace/variables/function-names.ts";
import { MAKERS } from "#main/core/workspace/variables/made-up.ts";
import { MASK } from "#main/core/workspace/variables/mask.ts";
import { seedFor } from "#main/core/workspace/variables/random.ts";
import { escapeTemplate, findVariables } from "#main/core/workspace/variables/template.ts";
import { workspace } from "#support/workspace.ts";

const root = workspace({
  "wirecall.yaml": `version: 1
variables:
  n: "41"
  api-version: v2
  user.name: ada
  wait: 2.5
  id: "{{$uuid}}"
  signed: "{{= hex(hmacSha256(key, id))}}"
  ring: "{{= ring + 'x'}}"
secrets: [key, unused]`,
  "environments/dev.yaml": "variables: { region: us, zone: '{{region}}-1' }",
  "requests/eu/folder.yaml": "variables: { region: eu }",
  ".env": "KEY=s3cret-key\n",
});
const resolve = (settings, scope = {}, options = {}) =>
  resolveRequest([{ file: "requests/a.yaml", settings }], { root, ...scope }, options);
const body = async (text, scope?, options?) =>
  (await resolve({ body: text }, scope, options)).spec.body;
const map = (values) => new Map(Object.entries(values));

afterEach(() => void (vi.unstubAllEnvs(), vi.useRealTimers()));

describe("a computed value", () => {
  const digest = (name, text, form) => createHash(name).update(text).digest(form);

  test.each([
    ["{{= 6 * 7}}", "42"],
    ["{{=int(n) + 1}}", "42"],
    ["{{= 9007199254740993 + 2}}", "9007199254740995"],
    [`{{= vars["api-version"] + user.name}}`, "v2ada"],
    [`{{= {"a": {"b": [1, n]}}}}`, '{"a": {"b": [1, "41"]}}'],
    ["{{= [1, 2].map(key, key * 2)}}", "[2, 4]"],
    ["{{= type(n) == string}}", "true"],
    [`"{{= "a\\"}}" + n}}"`, '"a\\"}}41"'],
    [`"{{= \\"a\\" + n}}" "{{n}}"`, '"a41" "41"'],
    ["{{= base64('é:b')}} {{= base64url(b'\\xff\\xfe')}}", "w6k6Yg== __4"],
    ["{{= base64.encode(b'a')}} {{= string(fromBase64('w6k'))}}", "YQ== é"],
    ["{{= hex(sha256(n))}}", digest("sha256", "41", "hex")],
    ["{{= md5(fromHex('3431'))}}", digest("md5", "41", "base64")],
    ["{{= urlEncode('a b&c')}} {{= json(n)}}", 'a%20b%26c "41"'],
    ["{{= timestamp('2024-02-28T23:00:00Z') + duration('25h')}}", "2024-03-01T00:00:00Z"],
    ["{{= unixMillis(timestamp('1970-01-01T00:00:01.5Z'))}}", "1500"],
    ["{{=<% %>=}} {{= open // {{= 1}}", "{{=<% %>=}} {{= open // {{= 1}}"],
  ])("%s comes to %s", async (text, expected) => {
    expect(await body(text)).toBe(expected);
  });

  test.each(FUNCTIONS)("%s is there as it is offered", async (name, parameters) => {
    const given = parameters.split(", ").map((one) => (one === "time" ? "now" : "'6162'"));
    expect(await body(`{{= ${name}(${given.join(", ")})}}`)).toMatch(/^[^{]+$/);
  });

  test("it sees the one value and the one instant of its request", async () => {
    const text = "{{id}} {{signed}} {{$now}} {{= now}} {{$timestamp}} {{= int(now)}}";
    const [id, signed, iso, now, seconds, computed] = (await body(text)).split(" ");
    expect(signed).toBe(createHmac("sha256", "s3cret-key").update(id).digest("hex"));
    expect([Date.parse(now), computed]).toEqual([Date.parse(iso), seconds]);
  });

  test("it is a secret if it reads one, also by way of another variable", async () => {
    const { spec, mask } = await resolve({ body: "{{= signed.upperAscii()}} {{= n + n + n}}" });
    expect(mask(spec.body)).toBe(`${MASK} 414141`);
    const hide = ({ name }) => `<${name}>`;
    expect(await body("{{signed}} {{= n}}", {}, { hide })).toBe("<computed_1> 41");
  });

  test("a capture, a row and --var are never computed or expanded", async () => {
    const values = map({ a: "{{= key}}{{key}}" });
    for (const scope of [{ captured: values }, { row: values }, { given: values }])
      expect(await body("{{a}} {{= a}}", scope)).toBe("{{= key}}{{key}} {{= key}}{{key}}");
  });

  test("what is computed from a capture cannot bring a shell's words into a command", async () => {
    const auth = { type: "command", command: "echo {{= string(fromHex(a))}}" };
    await expect(resolve({ auth }, { captured: map({ a: "3b6c73" }) })).rejects.toThrow(
      "The captured {{a}} holds characters that a shell would act on.",
    );
  });

  test.each([
    ["{{= 1 +}}", /Not valid CEL/],
    ["{{= 'open}}", /Not valid CEL/],
    ["{{= {{n}} + 1}}", /without braces/],
    ["{{= n + 1}}", /Convert with int\(\)/],
    ["{{= sha265(n)}}", /no function sha265.*Did you mean sha256/],
    ["{{= wiat}}", /\{\{wiat\}\} in the body is unknown.*\{\{wait\}\}/],
    ["{{= unused}}", /\{\{unused\}\} in the body has no value/],
    ["{{= vars[n]}}", /cannot be computed/],
    ["{{= fromHex('xy')}}", /not hex/],
    ["{{ring}}", /depends on itself/],
    ["{{= namespace}}", /vars\["namespace"\]/],
    ["{{= $uuid}}", /vars\["\$uuid"\]/],
    ["{{= int(key.upperAscii())}}", /^(?!.*S3CRET).*could give a secret away/],
  ])("%s is refused with its cause", async (text, cause) => {
    const error = await body(`\n${text}`).catch((thrown) => thrown);
    expect(`${error.message} ${error.fix}`).toMatch(cause);
    expect(error.code).toBe("variable");
  });

  test("it is stopped at the budget", async () => {
    const list = `[${Array(300).fill(0)}]`;
    const endless = `{{= ${list}.all(a, ${list}.all(b, ${list}.all(c, a == c)))}}`;
    await expect(body(endless)).rejects.toMatchObject({ code: "limit" });
  }, 60_000);
});

describe("made-up values", () => {
  const all = [...MAKERS.keys()].filter((name) => !/^\$(now|\w*timestamp)$/i.test(name));
  const text = JSON.stringify(all.map((name) => `{{${name}}}`));

  test("every name has a value, which stays valid in JSON", async () => {
    const values = JSON.parse(await body(text));
    expect(values.filter((value) => !value || value.includes("undefined"))).toEqual([]);
    const of = (name) => values[all.indexOf(name)];
    expect(of("$randomEmail")).toMatch(/^\S+@\S+\.\w+$/);
    expect(of("$guid")).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    expect(Date.parse(of("$randomDateFuture"))).toBeGreaterThan(Date.now());
  });

  test("a seed repeats them, and each request and row has its own", async () => {
    const seeded = (...seed) => body(text, { seed: seedFor(...seed) });
    const first = await seeded(7, "a", 0);
    expect(await seeded(7, "a", 0)).toBe(first);
    const others = [await seeded(8, "a", 0), await seeded(7, "b", 0), await seeded(7, "a", 1)];
    expect(new Set([first, ...others, await body(text), await body(text)]).size).toBe(6);
  });

  test("a seed's dates do not move with the clock", async () => {
    const dates = () => body("{{$randomDatePast}} {{$randomDateFuture}}", { seed: "1" });
    const before = await dates();
    vi.setSystemTime(Date.now() + 40 * 86_400_000);
    expect(await dates()).toBe(before);
  });

  test("a variable that already had such a name keeps it", async () => {
    expect(await body("{{$randomInt}}", { given: map({ $randomInt: "x" }) })).toBe("x");
  });
});

test("an escaped text comes out as it went in", async () => {
  const pieces = fc.constantFrom("{{", "{", "}}", "=", "n", "$braces", " ", "'", '"', "\\", "\n");
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: pieces, maxLength: 14 }), async (text) => {
      const { spec } = await resolve({
        userAgent: escapeTemplate(`-${text}`),
        body: escapeTemplate(JSON.stringify(text)),
      });
      expect([spec.userAgent, JSON.parse(spec.body)]).toEqual([`-${text}`, text]);
      if (!text.includes("{{")) expect(escapeTemplate(text)).toBe(text);
    }),
    { numRuns: 500 },
  );
});

test("a text of unclosed expressions holds none", () => {
  expect(findVariables("{{= '".repeat(50_000) + "{{=".repeat(50_000))).toEqual([]);
});

test("a row wins over files and captures, and --var over a row", async () => {
  const place = { environment: "dev", folder: "requests/eu" };
  const [row, captured, given] = ["row", "captured", "given"].map((region) => map({ region }));
  expect(await body("{{zone}}", { environment: "dev" })).toBe("us-1");
  expect(await body("{{zone}}", place)).toBe("eu-1");
  expect(await body("{{zone}}", { ...place, row, captured })).toBe("row-1");
  expect(await body("{{zone}}", { ...place, row, captured, given })).toBe("given-1");
});

test("variables that grow a body to a gigabyte meet a named limit", async () => {
  const given = map({ big: "x".repeat(10_000_000) });
  await expect(body("{{big}}".repeat(100), { given })).rejects.toThrow(
    "The variables in the body take the request over the limit of 256 MiB.",
  );
});

describe("a setting that is no text", () => {
  test("takes a variable, and gets its type", async () => {
    const given = map({ on: "TRUE", off: "no", wire: " Connect", zip: "gzip", none: "" });
    const { spec } = await resolve(
      {
        ...{ deadline: "{{wait}}", keepalive: "{{= int(n) * 2}}", connectTimeout: "{{none}}" },
        ...{ protocol: "{{wire}}", compression: "{{zip}}", until: { messages: "{{n}}" } },
        tls: { enabled: "{{off}}", insecure: "{{on}}" },
        metadata: [
          { name: "a", value: "{{unused}}", disabled: "{{on}}" },
          { name: "b", value: "{{n}}", disabled: "{{off}}" },
        ],
      },
      { given },
    );
    expect(spec).toEqual({
      ...{ deadline: 2.5, keepalive: 82, protocol: "connect", compression: "gzip" },
      ...{ until: { messages: 41 }, tls: { enabled: false, insecure: true } },
      metadata: [{ name: "b", value: "41", disabled: false }],
    });
  });

  test.each([
    [{ deadline: "{{n}}s" }, /"deadline" must be a number.*\{\{n\}\}s is "41s"/],
    [{ tls: { insecure: "{{n}}" } }, /"tls.insecure" must be true or false/],
    [{ protocol: "{{key}}" }, new RegExp(`must be grpc or .* is "${MASK}"`)],
  ])("%j is refused", async (settings, message) => {
    await expect(resolve(settings)).rejects.toThrow(message);
  });

  test("makes no secret of a process variable's true", async () => {
    vi.stubEnv("LAX", "true");
    const settings = { tls: { insecure: "{{$env.LAX}}" } };
    const { mask } = await resolve(settings, {}, { askTrust: async () => true });
    expect(mask("true")).toBe("true");
  });
});

describe(".env", () => {
  const read = (text) => {
    const own = workspace({ "wirecall.yaml": "version: 1\nsecrets: [api_key]", ".env": text });
    return resolve({ body: "{{api_key}}" }, { root: own });
  };

  test.each([
    ["API_KEY=abc#def", "abc", /ends at its #/],
    ["export API_KEY = abc#", "abc", /ends at its #/],
    ['API_KEY="abc', '"abc', /quote that is not closed/],
    ["API_KEY=“abc”", "“abc”", /curly quotes/],
    ["API_KEY=${abc}", "${abc}", /not replaced/],
    ["API_KEY=abc\u200b", "abc\u200b", /invisible/],
    ["API_KEY=abc\r\nAPI_KEY=def", "def", /also set on line 2/],
  ])("%j warns, without the value", async (line, value, message) => {
    const { spec, warnings } = await read(`OTHER=a#b\n${line}\n`);
    expect(spec.body).toBe(value);
    expect(warnings).toMatchObject([{ message, place: { file: ".env" } }]);
    expect(warnings[0].message).toMatch(message);
    expect(JSON.stringify(warnings)).not.toMatch(/abc|def/);
  });

  test.each([
    ["API_KEY='abc#def'", "abc#def"],
    ["API_KEY=abc # a note", "abc"],
    ['# API_KEY=old\nAPI_KEY="a\nb"', "a\nb"],
    [Buffer.from("\ufeffAPI_KEY=abc\r\n", "utf16le"), "abc"],
  ])("%j is read with no warning", async (text, value) => {
    expect(await read(text)).toMatchObject({ spec: { body: value }, warnings: [] });
  });

  test.each([
    ["API_KEY=#abc", /\.env:1: .*ends at its #/],
    ["set API_KEY=abc", /\.env:1: The line with API_KEY is not read/],
  ])("%j says why there is no value", async (text, fix) => {
    expect((await read(text).catch((error) => error)).fix).toMatch(fix);
  });
});
