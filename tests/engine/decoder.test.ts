import { readFileSync } from "node:fs";
import { afterAll, describe, expect, it } from "vitest";
import { openEngine } from "#support/engine.ts";
import { recordHar } from "#support/har.ts";
import { tempFolder } from "#support/temp.ts";
import { EVERYTHING, frame, hex, join, len, toHex, varint } from "#support/wire.ts";

const server = await recordHar();
afterAll(server.stop);
const folder = tempFolder({
  "protos/lab.proto": EVERYTHING,
  "calls.har": Buffer.from(`\ufeff${server.har}`, "utf16le"),
  "wirecall.yaml": 'version: 1\ndecoder:\n  "127.0.0.1": { protos: [protos] }',
});
const files = { protos: [`${folder}/protos`] };

async function open(operation, input) {
  const { api } = openEngine();
  const capture = await new Promise<any>((onUpdate, fail) =>
    api.decoder[operation](input, { onUpdate }).catch(fail),
  );
  const body = (more) => ({ capture: capture.id, schema: {}, ...more });
  return { api, capture, body, view: (more = {}) => api.decoder.view(body(more)) };
}

const openBytes = (bytes) => open("openText", { name: "a", text: bytes.toString("base64") });

describe("a HAR file", () => {
  const openHar = () => open("openFile", { path: `${folder}/calls.har` });

  it("lists its calls with their outcomes", async () => {
    const { calls } = (await openHar()).capture;
    expect(
      calls.map(({ method, protocol, outcome }) => `${method} ${protocol} ${outcome}`),
    ).toEqual([
      "lab.Lab/Get grpc-web OK",
      "lab.Lab/Get grpc-web NOT_FOUND",
      "lab.Lab/Get connect OK",
      "lab.Lab/Get connect NOT_FOUND",
      "lab.Lab/Watch connect OK",
    ]);
  });

  it("is decoded with the workspace's schema for its host", async () => {
    const { api, view } = await openHar();
    const schema = { host: server.origin, request: { spec: {}, origin: { workspace: folder } } };
    const { id, frameCount } = await view({ call: 4, side: "response", schema });
    const second = await api.decoder.frame({ view: id, frame: 1 });
    expect([frameCount, second.compression, JSON.parse(second.text)]).toEqual([
      3,
      "gzip",
      { name: "stream", id: "2" },
    ]);
  });

  it.each([
    [0, { files }, undefined],
    [0, {}, "raw"],
    [2, { files }, undefined],
    [4, { files }, undefined],
  ])(
    "makes a request of call %i that the server answers again",
    async (call, schema, bodyFormat) => {
      const { api, body } = await openHar();
      const spec = await api.decoder.toRequest(body({ call, schema }));
      expect([spec.address, spec.bodyFormat]).toEqual([`${server.origin}/api`, bodyFormat]);
      expect(spec.metadata).toEqual(call === 0 ? [{ name: "x-team", value: "a" }] : []);
      expect(spec.body).toMatch(/"(id|2)": "?200/);
      const { outcome } = await new Promise<any>((done, fail) => {
        api.calls
          .start({ spec }, { onUpdate: (state) => state.outcome && done(state) })
          .catch(fail);
      });
      expect(outcome.status?.code ?? outcome).toBe(0);
    },
  );

  it("reads a Connect GET, and refuses bodies that the browser's text does not pin down", async () => {
    const url = "https://api.test/lab.Lab/Get";
    const headers = [{ name: "Content-Type", value: "application/grpc-web" }];
    const entries = [
      { request: { method: "GET", url: `${url}?encoding=proto&base64=1&message=CgFh` } },
      {
        request: {
          method: "POST",
          url,
          headers,
          postData: { text: frame(0, varint(2, 200)).toString() },
        },
      },
      {
        request: {
          method: "POST",
          url,
          postData: { mimeType: "application/proto", text: varint(2, 200).toString("latin1") },
        },
      },
    ];
    const { api, body } = await open("openText", {
      name: "a",
      text: JSON.stringify({ log: { entries } }),
    });
    expect(
      JSON.parse((await api.decoder.toRequest(body({ call: 0, schema: { files } }))).body),
    ).toEqual({ name: "a" });
    await expect(api.decoder.toRequest(body({ call: 1 }))).rejects.toThrow(
      "replaced some of its bytes",
    );
    await expect(api.decoder.toRequest(body({ call: 2 }))).rejects.toThrow("other bytes too");
  });

  it.each([
    ['{"log": {"entries": []}}', "holds no gRPC-Web or Connect call"],
    ['{"log": {"entr', "not valid JSON"],
  ])("says why %s cannot be listed", async (text, words) => {
    await expect(open("openText", { name: "a", text })).rejects.toThrow(words);
  });
});

describe("a body", () => {
  const ok = frame(0x80, "grpc-status: 0\r\n");

  it("is offered the types that fit it, the best first", async () => {
    const { api, view } = await openBytes(join(len(14, "a"), len(54, len(1, "b")), varint(51, 1)));
    const fits = await api.decoder.fits({ view: (await view()).id, frame: 0, schema: { files } });
    expect(fits).toEqual([{ type: "lab.All", unknown: 0 }]);
  });

  it("hides the rows of a collapsed field, and opens it for a byte inside", async () => {
    const { api, view } = await openBytes(
      frame(0, join(len(1, varint(1, 1)), len(2, varint(1, 2)), varint(3, 3))),
    );
    const source = { view: (await view()).id, frame: 0 };
    const { rows, count } = await api.decoder.rows({ source, from: 1, count: 9, collapsed: [5] });
    expect([count, rows.map(({ offset }) => offset)]).toEqual([4, [9, 11, 13]]);
    expect(await api.decoder.locate({ source, byte: 12, collapsed: [5, 9] })).toEqual({
      offset: 11,
      row: 2,
      collapsed: [5],
    });
  });

  it("keeps an edit through a change of type, and can be saved and put back", async () => {
    const bytes = (name) => join(frame(0, join(len(1, name), hex("3d0000c03f"))), ok);
    const { api, view } = await openBytes(bytes("a"));
    const named = await view({ type: "lab.Leaf", schema: { files } });
    await api.decoder.edit({ view: named.id, frame: 0, text: '{"name": "longer"}' });
    await expect(api.decoder.edit({ view: named.id, frame: 0, text: "{} {}" })).rejects.toThrow(
      "One message",
    );
    const { id, edited } = await view();
    await api.decoder.save({ view: id, path: `${folder}/saved.bin` });
    expect([edited, readFileSync(`${folder}/saved.bin`)]).toEqual([true, bytes("longer")]);
    await api.decoder.revert({ view: id });
    expect(await api.decoder.copy({ view: id, as: "hex" })).toBe(toHex(bytes("a")));
  });

  it.each([
    ["bytes", len(1, "abcd")],
    ["hex", Buffer.from("\ufeff0a 04 61 62\r\n63 64\r\n", "utf16le")],
    ["base64", Buffer.from("CgRhYmNk\n")],
  ])("is read from a file of %s", async (_, content) => {
    const { api, view } = await open("openUpload", {
      name: "a",
      base64: content.toString("base64"),
    });
    expect(await api.decoder.copy({ view: (await view()).id, as: "hex" })).toBe("0a0461626364");
  });
});
