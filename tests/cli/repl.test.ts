import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runCli } from "#support/cli.ts";
import { missing } from "#support/system.ts";
import { tempFolder } from "#support/temp.ts";
import { openTerminal } from "#support/terminal.ts";
import { demoForFile } from "./servers.ts";

const demo = await demoForFile();
// The demo echoes bytes, so it serves any schema that has its methods' names.
const cwd = tempFolder({
  "pet.proto": `syntax = "proto3";
package playground.v1;
service Playground {
  rpc Echo(Pet) returns (Pet);
  rpc Count(Ask) returns (stream Tick);
  rpc Collect(stream Name) returns (Names);
  rpc Chat(stream Name) returns (stream Name);
  rpc Inspect(Nothing) returns (Info);
}
enum Kind { KIND_UNSPECIFIED = 0; KIND_CAT = 1; }
message Name { string first = 1; string last = 2; }
message Pet {
  int64 id = 1;
  Name name = 2;
  repeated string tags = 3;
  map<string, int32> scores = 4;
  Kind kind = 5;
  oneof home { string street = 6; bytes chip = 7; }
}
message Ask { uint32 count = 1; reserved 2; bool endless = 3; }
message Tick { int32 number = 1; }
message Names { int32 count = 1; repeated Name names = 2; }
message Nothing {}
message Info { map<string, string> metadata = 1; }`,
});
const PROMPT = `playground.v1.Playground@${demo}>`;
const STRING = (name: string) => `${name} (TYPE_STRING) =>`;

async function openRepl(env = {}) {
  const terminal = await openTerminal(`wirecall repl ${demo} --proto pet.proto`, { cwd, env });
  const lastReply = async () => {
    await terminal.at(PROMPT);
    return JSON.parse((await terminal.screen()).match(/^\{$[^]*?^\}$/gm).at(-1));
  };
  return { ...terminal, lastReply };
}

describe.skipIf(missing("tmux"))("at a terminal", () => {
  it("asks for every kind of field, and again after a bad value", async () => {
    const { answer, shows, at, type, lastReply } = await openRepl();
    await answer(PROMPT, "call Echo");
    await answer("id (TYPE_INT64) =>", "many");
    await shows('"many" is not a whole number');
    await answer("id (TYPE_INT64) =>", "9007199254740993");
    await answer(STRING("name::first"), "Zoë");
    await answer(STRING("name::last"), "<C-c>");
    await answer(STRING("<repeated> tags"), "a\rb");
    await answer(`b\n${STRING("<repeated> tags")}`, "<C-d>");
    await answer(STRING("<repeated> scores::key"), "speed");
    await answer("scores::value (TYPE_INT32) =>", "7");
    await answer(`7\n${STRING("<repeated> scores::key")}`, "<C-d>");
    await at("kind (TYPE_ENUM) =>");
    await type("KIND_C\t");
    await answer("=> KIND_CAT", "");
    await answer("home (one of street, chip) =>", "chip");
    await answer("chip (TYPE_BYTES) =>", "aGk=");
    const pet = {
      id: "9007199254740993",
      name: { first: "Zoë" },
      tags: ["a", "b"],
      scores: { speed: 7 },
      kind: "KIND_CAT",
      chip: "aGk=",
    };
    expect(await lastReply()).toEqual(pet);

    await answer(PROMPT, "call --repeat --enrich Echo");
    await shows(/content-type: application\/grpc[^]*code: OK\nnumber: 0\nmessage: ""/);
    expect(await lastReply()).toEqual(pet);

    await answer(PROMPT, "call Echo --dig-manually");
    await answer("id (TYPE_INT64) =>", "1");
    await answer("dig down into name (Name)? [y/N] =>", "n");
    await answer(STRING("<repeated> tags"), "<C-c>");
    await shows('"id": "1"');
    expect(await lastReply()).toEqual({ id: "1" });
  });

  it("runs every kind of stream, and shows replies as they arrive", async () => {
    const { answer, shows, at, press, lastReply } = await openRepl();
    await answer(PROMPT, "call Chat");
    await answer(STRING("first"), "ping");
    await answer(STRING("last"), "");
    await answer(`"first": "ping"\n}\n\n${STRING("first")}`, "<C-d>");

    await answer(PROMPT, "call Collect\ra\rb\rc");
    await answer(`c\n${STRING("last")}`, "<C-c>");
    await answer(STRING("first"), "<C-d>");
    await shows('"count": 2');
    expect((await lastReply()).names).toEqual([{ first: "a", last: "b" }, { first: "c" }]);

    await answer(PROMPT, "call Collect");
    await answer(STRING("first"), "<C-\\>");
    await at(`Cancelled.\n${PROMPT}`);

    await answer(PROMPT, "call Echo");
    await answer("id (TYPE_INT64) =>", "<C-d>");
    await shows("Nothing was sent.");

    await answer(PROMPT, "call Count\r\rtrue");
    await shows(/"number": \d+/);
    await press("C-c");
    await at(`Cancelled.\n${PROMPT}`);
    await press("C-d");
    await at("[exit 0]");
  });

  it("completes with Tab, and keeps its history but for headers", async () => {
    const env = { WIRECALL_HOME: tempFolder() };
    const first = await openRepl(env);
    await first.answer(PROMPT, "header authorization=Bearer s3cret");
    await first.at(`s3cret\n${PROMPT}`);
    await first.type("ca\tIn\t");
    await first.answer("> call Inspect", "");
    await first.shows('"authorization": "Bearer s3cret"');
    await first.answer(PROMPT, "exit");
    await first.at("[exit 0]");
    expect(readFileSync(join(env.WIRECALL_HOME, "repl-history.json"), "utf8")).not.toContain(
      "s3cret",
    );

    const second = await openRepl(env);
    await second.at(PROMPT);
    await second.press("Up", "Up");
    await second.at("> call Inspect");
  });
});

describe("from a script", () => {
  const run = (lines: string[], ...flags: string[]) =>
    runCli(["repl", demo, ...flags], { cwd, input: lines.join("\r\n") });

  it("shows and selects packages, services, messages and headers", async () => {
    const { code, stdout } = await run([
      ...[
        "show package",
        "package market.v1",
        "show service",
        "show message",
        "desc GetQuoteRequest",
      ],
      ...["header a=1,2 b=3", "header --raw c=4,5", "header b", "show header"],
      ...["service Orders", "call GetOrder", "ord-1001", "id"],
    ]);
    expect(code).toBe(0);
    expect(stdout).toMatch(/\| orders\.v2 +\|\n\| playground\.v1 +\|/);
    expect(stdout).toMatch(/\| Quotes +\| GetQuote +\| GetQuoteRequest +\| Quote +\|/);
    expect(stdout).toMatch(/\| Subscription +\|\n/);
    expect(stdout).toContain("| symbol | TYPE_STRING |");
    expect(stdout).toContain("| a   | 1   |\n| a   | 2   |\n| c   | 4,5 |\n+");
    expect(stdout).toContain('{\n  "id": "ord-1001"\n}\n');
  });

  it("reads UTF-16, and refuses a legacy code page", async () => {
    const send = (input: Buffer) => runCli(["repl", demo, "--proto", "pet.proto"], { cwd, input });
    const script = "call Chat\r\nZoë\r\n\r\n";
    expect((await send(Buffer.from(`\ufeff${script}`, "utf16le"))).stdout).toContain('"Zoë"');
    expect(await send(Buffer.from(script, "latin1"))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("not valid UTF-8"),
    });
  });

  it("stops at a bad value, whose next line is not meant for it", async () => {
    const result = await run(["call Echo", "many", "1"], "--proto", "pet.proto");
    expect(result).toMatchObject({ code: 1, stdout: "" });
    expect(result.stderr).toContain('id (TYPE_INT64): "many" is not a whole number');
  });
});
