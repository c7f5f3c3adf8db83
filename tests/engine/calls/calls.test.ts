import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import type { RequestSpec } from "#main/core/settings.ts";
import { startDemo } from "#main/demo/server.ts";
import { openEngine } from "#support/engine.ts";
import { note, startRawServer } from "#support/raw-server.ts";
import { tempFolder } from "#support/temp.ts";
import { openCall, view } from "./open-call.ts";

const demo = await startDemo();
afterAll(() => demo.stop());

const call = (spec: RequestSpec, engine = openEngine()) =>
  openCall({ address: demo.address, ...spec }, engine);

async function rawCall() {
  const server = await startRawServer();
  onTestFinished(() => server.stop());
  const open = await call({
    address: server.address,
    schema: { protos: [server.proto] },
    method: "Follow",
  });
  await expect.poll(() => server.calls.length).toBe(1);
  return { ...open, server, ...server.calls[0] };
}

test("a unary reply keeps every digit, and the switches change how it prints", async () => {
  const { calls, id, ended } = await call({ method: "Echo", body: '{"id": 9007199254740993}' });
  expect(await ended()).toMatchObject({ type: "status", status: { code: 0 } });
  const printed = async (options: typeof view) =>
    JSON.parse((await calls.detail({ id, index: 0, view: options })).text);
  expect(await printed(view)).toEqual({ id: "9007199254740993" });
  expect(await printed({ ...view, emitDefaults: true })).toMatchObject({ flag: false, text: "" });
});

test("a faulty body is refused with its place, before any call begins", async () => {
  await expect(call({ method: "Echo", body: '{\n "txet": ""}' })).rejects.toMatchObject({
    code: "body",
    place: { line: 2, column: 2 },
  });
});

test("a bidirectional call is one timeline, which takes messages until it is finished", async () => {
  const { calls, id, request, counted, ended, rows } = await call({
    method: "Chat",
    body: '{"text": "a", "id": 1}',
  });
  await counted(2);
  await calls.send({ id, request: { spec: { ...request.spec, body: '{"text": "b", "id": 2}' } } });
  await counted(4);
  await calls.finish({ id });
  expect(await ended()).toMatchObject({ status: { code: 0 } });
  expect((await rows(0, 10)).map(({ sent }) => sent)).toEqual([true, false, true, false]);
  await expect(calls.send({ id, request })).rejects.toThrow("takes no more messages");

  expect(await calls.changes({ id, index: 1, view })).toEqual({ type: "first" });
  const changes = await calls.changes({ id, index: 3, view });
  expect(changes).toMatchObject({ previous: 1 });
  expect(
    changes.type === "lines" && changes.lines.filter(({ change }) => change !== "same"),
  ).toEqual([
    { change: "removed", text: '  "text": "a",' },
    { change: "added", text: '  "text": "b",' },
    { change: "removed", text: '  "id": "1"' },
    { change: "added", text: '  "id": "2"' },
  ]);
});

describe("a long stream", () => {
  const spec = { method: "Count", body: '{"count": 6000, "padding": 1000}' };

  test("pushes counters alone, and any row can be pulled", async () => {
    const { ended, updates, rows } = await call(spec);
    await ended();
    expect(updates.at(-1)).toMatchObject({ count: 6000 });
    expect(JSON.stringify(updates)).not.toContain("number");
    expect((await rows(4999, 1))[0].preview).toMatch(/^\{"number":5000,/);
    expect(await rows(5999, 50)).toHaveLength(1);
  });

  test("is filtered by text or by CEL, and the matches are exported", async () => {
    const { calls, id, ended, filter, rows } = await call(spec);
    await ended();
    expect((await filter('"NUMBER": 599'))()).toMatchObject({ language: "text", matches: 11 });
    expect((await filter("message.number % 2000 == 0"))()).toMatchObject({
      language: "cel",
      matches: 3,
    });
    expect((await rows(1, 5, true)).map(({ index }) => index)).toEqual([3999, 5999]);

    const folder = tempFolder();
    const path = join(folder, "out.ndjson");
    const numbers = () =>
      readFileSync(path, "utf8")
        .trimEnd()
        .split("\n")
        .map((line) => JSON.parse(line).number);
    await calls.saveLog({ id, view, filtered: true, path });
    expect(numbers()).toEqual([2000, 4000, 6000]);
    await calls.saveLog({ id, view, filtered: false, path });
    expect(numbers()).toEqual(Array.from({ length: 6000 }, (_, at) => at + 1));
    expect(readdirSync(folder)).toEqual(["out.ndjson"]);
  });

  test("ends at the log's cap, says so, and has lost nothing before it", async () => {
    const engine = openEngine();
    await engine.api.app.changePreferences({ maxLogMiB: 1 });
    const { ended, state, rows } = await call(
      { method: "Count", body: '{"endless": true, "padding": 1000}' },
      engine,
    );
    await engine.api.app.changePreferences({ maxLogMiB: 4096 });
    expect(await ended()).toMatchObject({
      error: { code: "limit", message: expect.stringContaining("cap of 1 MiB") },
    });
    expect((await rows(state().count - 1, 1))[0].preview).toContain(`"number":${state().count},`);
  });
});

test("a filter goes on as messages come, and says when it cannot be applied", async () => {
  const { reply, counted, filter } = await rawCall();
  reply(note("one"));
  await counted(1);
  await expect(filter("message.text ==")).rejects.toThrow("Not valid CEL");
  expect((await filter("message.txet == 1"))()).toMatchObject({
    failures: 1,
    firstFailure: expect.stringContaining("txet"),
  });
  const progress = await filter('message.text.startsWith("t")');
  ["two", "four", "three"].forEach((text) => reply(note(text)));
  await expect.poll(progress).toMatchObject({ scanned: 4, matches: 2 });
});

test("a field that the schema lacks is shown by its number", async () => {
  const { reply, counted, previews } = await rawCall();
  reply(Buffer.concat([note("hi"), Buffer.from([7 << 3, 42])]));
  await counted(1);
  expect(await previews()).toEqual(['{"text":"hi","7":42}']);
});

test("a malformed reply ends the call, and what came before it stays", async () => {
  const { reply, ended, previews, stream } = await rawCall();
  reply(note("fine"));
  reply(Buffer.from([0x0a, 9, 1]));
  expect(await ended()).toMatchObject({
    error: { code: "reply", message: expect.stringMatching(/^Reply 2 cannot be read/) },
  });
  expect((await previews())[0]).toBe('{"text":"fine"}');
  await expect.poll(() => stream.closed).toBe(true);
});

test("a server that dies mid-stream is a connection failure, and what came stays", async () => {
  const { reply, counted, ended, previews, server } = await rawCall();
  reply(note("last"));
  await counted(1);
  server.stop();
  expect(await ended()).toMatchObject({ error: { code: "connection" } });
  expect(await previews()).toEqual(['{"text":"last"}']);
});

test("the server sees a cancel when the page goes away", async () => {
  const { leave, stream } = await rawCall();
  leave();
  await expect.poll(() => stream.rstCode).toBe(8);
});

test("`until` ends an endless stream as a success", async () => {
  const { ended, state } = await call({
    method: "Count",
    body: '{"endless": true}',
    until: { messages: 5 },
  });
  expect(await ended()).toMatchObject({ status: { code: 0 } });
  expect(state().count).toBe(5);
});

test("a large message previews its start, and is searched and saved whole", async () => {
  const tags = Array.from({ length: 200_000 }, (_, at) => `tag-${at}`);
  const { calls, id, ended } = await call({ method: "Echo", body: JSON.stringify({ tags }) });
  await ended();
  const message = { id, index: 0, view };
  expect(await calls.detail(message)).toMatchObject({
    partial: true,
    text: expect.stringContaining('"tag-5"'),
  });
  expect(await calls.page(message)).toMatchObject({ rowCount: 200_004 });
  const match = await calls.pageFind({ id, query: "tag-199999", from: -1, backwards: false });
  expect(await calls.pageRows({ id, from: match!.row, count: 1 })).toEqual(['    "tag-199999"']);
  const path = join(tempFolder(), "whole.json");
  await calls.saveMessage({ ...message, path, as: "json" });
  expect(readFileSync(path, "utf8")).toBe(`${JSON.stringify({ tags }, null, 2)}\n`);
});
