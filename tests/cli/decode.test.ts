import { describe, expect, it } from "vitest";
import { runCli } from "#support/cli.ts";
import { tempFolder } from "#support/temp.ts";
import { frame, hex, join, len, varint } from "#support/wire.ts";

const proto = (field) =>
  `syntax = "proto3"; package shop; message Ask { int64 id = 1; } message Item { string ${field} = 1; }
   service Shop { rpc Get(Ask) returns (Item); }`;
const details = len(3, len(1, "x/google.rpc.ErrorInfo"), len(2, len(1, "SOLD_OUT"))).toString(
  "base64",
);
const trailers = frame(0x80, `grpc-status: 9\r\ngrpc-status-details-bin: ${details}\r\n`);
const reply = (name) =>
  join(frame(0, join(len(1, name), hex("3d0000c03f"))), frame(0, len(1, "b")), trailers);
const cwd = tempFolder({
  "shop.proto": proto("name"),
  "reply.bin": reply("a"),
  "team/wirecall.yaml": `version: 1
defaults: { schema: { protos: [usual] } }
decoder:
  api.example.com: { protos: [exact] }
  "*.example.com": { protos: [wild] }`,
  ...Object.fromEntries(
    ["usual", "exact", "wild"].map((name) => [`team/${name}/shop.proto`, proto(name)]),
  ),
});
const run = (line, input?, folder = cwd) => runCli(line.split(" "), { cwd: folder, input });
const WEB =
  "--content-type application/grpc-web+proto --proto shop.proto --method /api/shop.Shop/Get";

describe.concurrent("wirecall decode", () => {
  it("prints each message, and the trailers on standard error", async () => {
    const { code, stdout, stderr } = await run(`decode ${WEB} reply.bin`);
    expect([code, stdout]).toEqual([
      0,
      '{\n  "name": "a",\n  "7": 1069547520\n}\n{\n  "name": "b"\n}\n',
    ]);
    expect(stderr).toMatch(/^grpc-status: 9\n.*google\.rpc\.ErrorInfo.*SOLD_OUT/s);
  });

  it.each([
    ["--hex", Buffer.from("\ufeff08 96\r\n01\r\n", "utf16le"), { 1: 150 }],
    ["--base64 --proto shop.proto --method shop.Shop/Get --request", "CJYB\n", { id: "150" }],
  ])("reads text with %s", async (flags, input, json) => {
    expect(JSON.parse((await run(`decode ${flags} -`, input)).stdout)).toEqual(json);
  });

  it.each([
    ["--type Item --host api.example.com", "exact"],
    ["--method https://eu.example.com/shop.Shop/Get", "wild"],
    ["--type Item --host other.test", "usual"],
  ])("takes the workspace's schema for %s", async (flags, name) => {
    const { stdout } = await run(`decode ${flags} -`, len(1, "a"), `${cwd}/team`);
    expect(JSON.parse(stdout)).toEqual({ [name]: "a" });
  });

  it("says so when it falls back to numbers", async () => {
    const { code, stdout, stderr } = await run(
      "decode --proto shop.proto --type shop.Itme -",
      len(1, "a"),
    );
    expect([code, JSON.parse(stdout)]).toEqual([0, { 1: "a" }]);
    expect(stderr).toMatch(/shop\.Item.*Keys are field numbers/);
  });

  it("prints what it can of a cut body, and fails with the offset", async () => {
    const { code, stdout, stderr } = await run("decode -", join(varint(1, 1), hex("1205ff")));
    expect([code, JSON.parse(stdout)]).toEqual([1, { 1: 1 }]);
    expect(stderr).toContain("at byte 2: field 2 needs 5 bytes and has 1");
  });

  it.each([
    ["decode reply.bin", undefined, 1, "Try --content-type application/grpc-web+proto"],
    ["decode -", "", 0, "no bytes in standard input"],
    ["decode -", "08 96 01\n", 1, "Try --hex"],
    ["decode --hex -", "08 9x", 1, 'standard input:1:5: The text is not hex: "x"'],
    [
      "decode --content-type text/html reply.bin",
      undefined,
      1,
      'no decoder for the content type "text/html"',
    ],
    ["decode --request reply.bin", undefined, 2, "--method"],
  ])("explains `%s`", async (line, input, code, words) => {
    expect(await run(line, input)).toMatchObject({ code, stderr: expect.stringContaining(words) });
  });
});

describe.concurrent("wirecall encode", () => {
  it("writes an edit over the original", async () => {
    const { bytes } = await run(
      `encode ${WEB} --original reply.bin`,
      '{"name": "edited"} {"name": "b"}',
    );
    expect(bytes).toEqual(reply("edited"));
  });

  it("writes text, and places a fault", async () => {
    expect((await run("encode --hex -", '{"1": 150}')).stdout).toBe("089601\n");
    expect(await run("encode --proto shop.proto --type Item -", '{\n"nmae": 1}')).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringMatching(/standard input:2:1:.*name/s),
    });
  });
});
