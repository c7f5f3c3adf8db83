import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { homePath } from "#main/core/home.ts";
import { annotate, createReader, plainText } from "#main/engine/calls/bytes/annotate.ts";
import { markFor } from "#main/engine/calls/bytes/marks.ts";
import type { Reading } from "#main/engine/calls/state.ts";
import { valueAt } from "#main/engine/calls/value-at.ts";
import { openEngine } from "#support/engine.ts";
import { encode, PNG } from "#support/store-server.ts";
import { tempFolder } from "#support/temp.ts";
import { PATIENCE, view } from "./open-call.ts";
import { stopStore, storeCall } from "./store-call.ts";

afterAll(stopStore);

const base64 = (data: string | Uint8Array) => Buffer.from(data).toString("base64");
const PAIR = "type.googleapis.com/store.Pair";
const EVERYWHERE = {
  data: base64("plain"),
  chunks: [base64("one"), "/wA=", base64("two")],
  labels: { encoding: base64("json/plain") },
  wrapped: base64("wrapped"),
  extra: { "@type": PAIR, key: base64("packed") },
};
const READ = `{
  "data": "cGxhaW4=", // plain
  "chunks": [
    "b25l", // one
    "/wA=",
    "dHdv" // two
  ],
  "labels": {
    "encoding": "anNvbi9wbGFpbg==" // json/plain
  },
  "wrapped": "d3JhcHBlZA==", // wrapped
  "extra": {
    "@type": "${PAIR}",
    "key": "cGFja2Vk" // packed
  }
}`;

describe("unasked", () => {
  test("printable bytes read as text in lists, maps, wrappers and an Any", async () => {
    expect(await (await storeCall([EVERYWHERE])).text()).toBe(READ);
  });

  test("JSON in bytes is spread over lines, with every digit", async () => {
    const payload = '{"order":{"id":9007199254740993},"note":"a\\nb"}';
    expect(await (await storeCall([{ data: base64(payload) }])).text()).toContain(
      '\n  // {\n  //   "order": {\n  //     "id": 9007199254740993\n  //   },\n  //   "note": "a\\nb"\n  // }\n',
    );
  });

  test("a row has the text beside its base64", async () => {
    const { previews } = await storeCall([{ data: base64("a\nb") }]);
    expect(await previews()).toEqual(['{"data":"YQpi"\u0002a↵b\u0003}']);
  });

  test("a search for text finds a reading", async () => {
    const { matches } = await storeCall([{ data: base64("alpha") }, { data: base64("beta") }]);
    expect((await matches("BETA")).indexes).toEqual([1]);
  });

  test("a copy of the message, of a value or of a selection stays ProtoJSON", async () => {
    const { calls, of, at } = await storeCall([EVERYWHERE]);
    expect(JSON.parse(await calls.whole(of()))).toEqual(EVERYWHERE);
    expect(JSON.parse(await calls.excerpt({ of: of(), start: 0, end: READ.length }))).toEqual(
      EVERYWHERE,
    );
    expect(await calls.valueText({ ...(await at("chunks")), as: "plain" })).toBe(
      '[\n  "b25l",\n  "/wA=",\n  "dHdv"\n]',
    );
  });
});

describe("a chosen reading", () => {
  test.each<[Reading, Uint8Array | string, string]>([
    ["hex", "foo", "// 66 6f 6f"],
    [
      "uuid",
      Buffer.from("123e4567e89b12d3a456426614174000", "hex"),
      "// 123e4567-e89b-12d3-a456-426614174000",
    ],
    ["uuid", "foo", "// (not a UUID: 3 bytes, not 16)"],
    ["text", Buffer.from("k\0\xff\\", "latin1"), "// k\\x00\\xff\\\\"],
    ["json", "foo", "// (not JSON)"],
    ["base64", "foo", '"Zm9v"\n'],
    ["picture", "<html>", "// (not a picture)"],
    [{ message: "store.Pair" }, Buffer.from("0a016b", "hex"), '//   "key": "aw==" // k'],
    [
      { message: "store.Pair" },
      Buffer.from("0a05", "hex"),
      "// (not read as store.Pair: The message cannot be read",
    ],
    [{ message: "store.Gone" }, "foo", "the schema has no such type"],
  ])("%j of %j", async (reading, data, shown) => {
    const { text } = await storeCall([{ data: base64(data) }]);
    expect(await text({ readings: { "store.Item.data": reading } })).toContain(shown);
  });

  test("belongs to the field that holds a wrapper or a map, and follows it into a part", async () => {
    const { calls, at, text } = await storeCall([EVERYWHERE]);
    const fields = [];
    for (const words of ["// two", "encoding", '"wrapped"', "packed"])
      fields.push((await calls.value(await at(words)))?.bytes?.field);
    expect(fields).toEqual([
      "store.Item.chunks",
      "store.Item.labels",
      "store.Item.wrapped",
      "store.Pair.key",
    ]);
    const readings = { "store.Item.chunks": "hex" } as const;
    expect(await text({ readings, show: "[chunks[0], data]" })).toBe(
      '[\n  "b25l", // 6f 6e 65\n  "cGxhaW4=" // plain\n]',
    );
  });

  test("a picture's type comes from its own bytes, and it shows only once chosen", async () => {
    const { calls, of } = await storeCall([{ data: base64(PNG) }]);
    expect(await calls.detail(of())).toMatchObject({
      text: expect.stringContaining("PNG picture"),
      pictures: [],
    });
    const { pictures } = await calls.detail(of({ readings: { "store.Item.data": "picture" } }));
    expect(pictures.map(({ url }) => url)).toEqual([`data:image/png;base64,${base64(PNG)}`]);
  });

  test("is stored, and forgotten again", async () => {
    const { calls } = openEngine().api;
    await calls.chooseReading({ field: "a.B.c", reading: "hex" });
    await calls.chooseReading({ field: "a.B.d", reading: { message: "a.E" } });
    await calls.chooseReading({ field: "a.B.c" });
    expect((await openEngine().api.calls.choices()).readings).toEqual({
      "a.B.d": { message: "a.E" },
    });
  });

  test("the first format of the store opens", async () => {
    copyFileSync(
      new URL("../../fixtures/readings-1/readings.json", import.meta.url),
      homePath("readings.json"),
    );
    expect(await openEngine().api.calls.choices()).toEqual({
      readings: {
        "mvccpb.KeyValue.key": "hex",
        "mvccpb.KeyValue.value": { message: "shop.Order" },
      },
      columns: { "etcdserverpb.Watch/Watch": ["message.events[0].kv.key"] },
    });
  });

  test("a newer store is refused, and not overwritten", async () => {
    writeFileSync(homePath("readings.json"), '{"version": 2}');
    await expect(
      openEngine().api.calls.chooseReading({ field: "a", reading: "hex" }),
    ).rejects.toThrow("format 2");
    expect(readFileSync(homePath("readings.json"), "utf8")).toBe('{"version": 2}');
  });
});

test("long base64 is shortened with a word, and is copied and saved whole", async () => {
  const data = Buffer.alloc(1024 * 1024, 0xfe);
  const { calls, at, text } = await storeCall([{ data: base64(data), count: 1 }]);
  expect(await text()).toMatch(
    /…",\n {2}\/\/ \(base64 shortened here: 1 MiB, SHA-256 \w+…\)\n {2}"count"/,
  );
  const path = join(tempFolder(), "data.bin");
  await calls.saveValue({ ...(await at("data")), path });
  expect(readFileSync(path).equals(data)).toBe(true);
  expect(await calls.valueText({ ...(await at("data")), as: "plain" })).toBe(base64(data));
});

test("a large message has its readings, and its values can be reached", async () => {
  const pairs = Array.from({ length: 9000 }, (_, at) => ({ key: base64(`key-${at}`) }));
  const { calls, id, of } = await storeCall([{ pairs }]);
  expect(await calls.detail(of())).toMatchObject({ partial: true });
  await calls.page(of());
  const { row } = (await calls.pageFind({ id, query: "key-8999", from: -1, backwards: false }))!;
  const offset = await calls.pageOffset({ id, row });
  expect(await calls.value({ of: { ...of(), paged: true }, offset })).toMatchObject({
    check: 'response.pairs[8999].key == b"key-8999"',
  });
});

test("an export has direction, time and bytes as text only when asked", async () => {
  const { calls, id } = await storeCall([{ data: base64("foo") }, {}], {
    method: "Talk",
    body: "{}",
  });
  async function exported(options: object) {
    const path = join(tempFolder(), "log.ndjson");
    await calls.saveLog({ id, view, filtered: false, path, ...options });
    return readFileSync(path, "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  }
  expect(await exported({})).toEqual([{}, { data: "Zm9v" }, {}]);
  const [sent, received] = await exported({ timed: true, bytes: "text" });
  expect(sent).toMatchObject({ number: 1, direction: "sent", message: {} });
  expect(received).toMatchObject({
    number: 2,
    direction: "received",
    message: { data: { text: "foo" } },
  });
  expect(Math.abs(Date.parse(received.time) - Date.now())).toBeLessThan(60_000);
});

describe("history", () => {
  async function transcript({ api, id }: Awaited<ReturnType<typeof storeCall>>, readings = {}) {
    await expect.poll(() => api.history.read({ id }).catch(() => {}), PATIENCE).toBeDefined();
    return (await api.history.transcript({ id, view: { ...view, readings } })).text;
  }

  test("reads bytes as the pane does, with a reading that was chosen later", async () => {
    const call = await storeCall([EVERYWHERE, { data: "CgFr" }]);
    const text = await transcript(call, {
      "store.Pair.key": "hex",
      "store.Item.data": { message: "store.Pair" },
    });
    expect(text).toContain('"encoding": "anNvbi9wbGFpbg==" // json/plain');
    expect(text).toContain('//   "key": "aw==" // 6b');
    const place = { of: { id: call.id, view }, offset: (await transcript(call)).indexOf("CgFr") };
    expect(await call.api.history.value(place)).toMatchObject({
      path: "response.data",
      bytes: { field: "store.Item.data" },
    });
  });

  test("keeps no secret that a reply holds in bytes", async () => {
    const data = base64('{"echo": "s3cr3t-t0ken", "password": "hunter22"}');
    const call = await storeCall([{ data }], { auth: { type: "bearer", token: "s3cr3t-t0ken" } });
    const text = await transcript(call);
    expect(text).toContain("echo");
    expect(text).not.toMatch(new RegExp(`s3cr3t|hunter22|${data.slice(0, 24)}`));
  });

  test("says where a message is not shown as it came", async () => {
    expect(await transcript(await storeCall([Buffer.from("1201ff", "hex")]))).toContain(
      "// store.Item.symbol holds bytes that are not UTF-8",
    );
  });
});

describe("the pane warns of", () => {
  test.each([
    ["bad UTF-8", "1201ff", "store.Item.symbol holds bytes that are not UTF-8"],
    ["a wrong wire type", "1005", "store.Item.symbol has a value of another type"],
    ["an unknown field", "980605", "store.Item field 99 is not in the schema"],
    ["NaN in a Value", "c2010911000000000000f87f", "A number in a google.protobuf.Value is NaN"],
  ])("%s", async (_, hex, warning) => {
    const { calls, of } = await storeCall([Buffer.from(hex, "hex")]);
    expect((await calls.detail(of())).warnings).toEqual([expect.stringContaining(warning)]);
  });

  test("nothing in a sound message", async () => {
    const { calls, of, state } = await storeCall([await encode(EVERYWHERE)]);
    expect([(await calls.detail(of())).warnings, state().warnings]).toEqual([[], undefined]);
  });

  test("a request's value with no word of a secret in it", async () => {
    const spec = {
      body: '{"data": "password"}',
      auth: { type: "bearer", token: "password" },
    } as const;
    const [warning] = (await storeCall([{}], spec)).state().warnings!;
    expect(warning).not.toContain("password");
  });

  test("a value that was sent otherwise than it was written, also later in a stream", async () => {
    const { calls, id, request, state } = await storeCall([], {
      method: "Talk",
      body: '{"data": "bar"}',
      end: false,
    });
    expect(state().warnings).toEqual([expect.stringContaining('{"text": "bar"}')]);
    await calls.send({
      id,
      request: { spec: { ...request.spec, body: '{"json": {"id": 9007199254740993}}' } },
    });
    await expect.poll(() => state().warnings?.[1]).toContain("9007199254740992");
  });
});

test("whatever bytes say, the text without its readings is their ProtoJSON", () => {
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.json(),
    fc.stringMatching(/^[a\r\n"/*\]{ ]*$/),
  );
  const bytes = fc.oneof(
    fc.uint8Array(),
    text.map((one) => Buffer.from(one)),
  );
  const reading = fc.constantFrom<Reading[]>("text", "json", "hex", "uuid");
  fc.assert(
    fc.property(fc.array(bytes, { minLength: 1 }), fc.option(reading), (list, chosen) => {
      const values = [];
      const marks = list.map((one) => `\n  ${markFor(values, { field: "f", bytes: one })}`);
      const reader = createReader(undefined, { ...view, readings: chosen ? { f: chosen } : {} });
      const shown = annotate({ text: `[${marks.join(",")}\n]`, values }, reader);
      expect(JSON.parse(plainText(shown, { start: 0, end: shown.text.length }))).toEqual(
        list.map(base64),
      );
      for (const [at, offset] of [...shown.values.keys()].entries())
        expect(valueAt(shown.text, offset)).toMatchObject({ path: [at], start: offset });
    }),
  );
});
