import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { startDemo } from "#main/demo/server.ts";
import { openEngine } from "#support/engine.ts";
import { tempFolder } from "#support/temp.ts";

const demo = await startDemo();
afterAll(() => demo.stop());

const requestFor = (method: string, spec = {}) => ({
  spec: { address: demo.address, method, ...spec },
});

it("every example of the demo can be sent as it stands, in both formats", async () => {
  const { api } = openEngine();
  const methods = [
    "Playground/Echo",
    "Playground/Count",
    "Playground/Chat",
    "CreateOrder",
    "GetOrder",
    "ListOrders",
    "GetQuote",
    "Subscribe",
  ];
  for (const method of methods) {
    for (const bodyFormat of ["json", "text"]) {
      const body = await api.editor.example({ request: requestFor(method, { bodyFormat }) });
      const verdict = await api.editor.check({ request: requestFor(method, { bodyFormat, body }) });
      expect(verdict).toMatchObject({ faults: [], messageCount: 1 });
    }
  }
});

it("checks a body with no schema as far as it can", async () => {
  const { api } = openEngine();
  const starts = async (spec) =>
    (await api.editor.check({ request: { spec }, syntaxOnly: true })).faults.map(
      ({ start }) => start,
    );
  expect(await starts({ body: '{"any": {{x}} "b": 1}' })).toEqual([12]);
  expect(await starts({ body: "08 01\n\n08 ?", bodyFormat: "raw" })).toEqual([10]);
});

describe("changing a body's format", () => {
  it("keeps every message and every digit", async () => {
    const { api } = openEngine();
    const body = '{"id": 9007199254740993} {}';
    const text = await api.editor.convert({ request: requestFor("Chat", { body }), to: "text" });
    const json = await api.editor.convert({
      request: requestFor("Chat", { body: text, bodyFormat: "text" }),
      to: "json",
    });
    expect(json).toBe('{\n  "id": "9007199254740993"\n}\n{}');
  });

  it.each(["{} // why", '{"text": "{{x}}"}'])(
    "refuses %s, of which something would be lost",
    async (body) => {
      const { api } = openEngine();
      await expect(
        api.editor.convert({ request: requestFor("Echo", { body }), to: "text" }),
      ).rejects.toThrow("would be lost");
    },
  );
});

describe("the preview", () => {
  it("hides secrets in headers and bytes until it is asked", async () => {
    const { api } = openEngine();
    const request = requestFor("Echo", {
      auth: { type: "api-key", name: "X-Pass", value: "hunter22" },
      body: '{"text": "hunter22"}',
    });
    const hidden = await api.editor.preview({ request, reveal: false });
    expect(JSON.stringify(hidden)).not.toContain("hunter22");
    expect(hidden).toMatchObject({ hidesSecrets: true, messages: [{ size: 10 }] });
    expect(hidden.messages[0].base64).toBeUndefined();
    const shown = await api.editor.preview({ request, reveal: true });
    expect(shown.headers).toContainEqual({ name: "x-pass", value: "hunter22" });
    expect(Buffer.from(shown.messages[0].base64, "base64").toString()).toBe("\n\bhunter22");
  });

  it("runs no token command for a value that stays hidden", async () => {
    const { api } = openEngine();
    const trace = join(tempFolder({}), "ran");
    const request = requestFor("p.S/M", {
      bodyFormat: "raw",
      auth: { type: "command", command: `echo abc > "${trace}" && echo abc` },
    });
    expect((await api.editor.preview({ request, reveal: false })).headers).toContainEqual({
      name: "authorization",
      value: "Bearer ••••••",
    });
    expect(existsSync(trace)).toBe(false);
    expect((await api.editor.preview({ request, reveal: true })).headers).toContainEqual({
      name: "authorization",
      value: "Bearer abc",
    });
  });
});
