import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { openEngine } from "#support/engine.ts";
import { reflectionServer } from "#support/reflection.ts";
import { descriptorsOf, protosetOf } from "#support/schema.ts";
import { tempFolder } from "#support/temp.ts";

const service = (name, ...methods) =>
  `service ${name} { ${methods.map((method) => `rpc ${method}(M) returns (M);`).join(" ")} }`;
const proto = (...services) => `syntax = "proto3"; package p; message M {} ${services.join(" ")}`;
const VIEW = { filter: "", toggled: [], from: 0, to: 1000 };

test("a server is not asked until the page says so, and its tree hides reflection", async () => {
  const { api } = openEngine();
  const services = ["grpc.reflection.v1.ServerReflection", "p.A", "p.Lost"];
  const { address, requests } = await reflectionServer({
    files: descriptorsOf(proto(service("A", "Go"))),
    services,
  });
  const request = { spec: { address } };
  expect(await api.schema.load({ request: { spec: {} }, mode: "connect" })).toBe("none");
  expect([await api.schema.load({ request, mode: "cached" }), requests]).toEqual(["waiting", []]);

  const summary = await api.schema.load({ request, mode: "connect" });
  expect(summary).toMatchObject({ reflection: "v1", serviceCount: 2, errorCount: 1 });
  expect(await api.schema.load({ request, mode: "cached" })).toEqual(summary);
  expect((await api.schema.load({ request, mode: "reload" })).revision).not.toBe(summary.revision);
  const { rows } = await api.schema.services({ request, ...VIEW });
  expect(rows.map(({ label }) => label)).toEqual(["p", "A", "Go", "Lost: not described"]);
});

test("a big tree starts closed, opens at the chosen method, filters and comes in parts", async () => {
  const { api } = openEngine();
  const text = proto(
    ...Array.from({ length: 40 }, (_, n) => service(`S${n + 10}`, "BatchGet", "Get")),
  );
  const request = { spec: { schema: { protos: [tempFolder({ "a.proto": text })] } } };
  const view = (more) => api.schema.services({ request, ...VIEW, ...more });
  expect((await view({})).count).toBe(41);
  expect(
    await view({ selected: "p.S11/Get", toggled: [["p.S10", true]], from: 6, to: 8 }),
  ).toMatchObject({
    count: 45,
    selectedAt: 6,
    rows: [{ id: "p.S11/Get" }, { id: "p.S12", expanded: false }],
  });
  expect(await view({ filter: "s33 get" })).toMatchObject({ count: 4, best: { id: "p.S33/Get" } });
});

test.each([
  ["a.proto", "protos", (text) => text],
  ["a.binpb", "protosets", (text) => protosetOf(text)],
])("a change to %s reloads the schema, also after a failure", async (name, kind, encode) => {
  const { api } = openEngine();
  const path = join(tempFolder({ [name]: "broken" }), name);
  const request = { spec: { schema: { [kind]: [path] } } };
  const onUpdate = vi.fn();
  void api.schema.watch(undefined, { onUpdate });
  await expect(api.schema.load({ request, mode: "connect" })).rejects.toMatchObject({
    code: "schema",
  });
  for (const method of ["One", "Two"]) {
    onUpdate.mockClear();
    writeFileSync(path, encode(proto(service("A", method))));
    await vi.waitFor(() => expect(onUpdate).toHaveBeenCalled(), 5000);
    expect((await api.schema.method({ request, name: method })).path).toBe(`p.A/${method}`);
  }
});

test("an export replaces another file only when told to", async () => {
  const { api } = openEngine();
  const request = { spec: { schema: { protos: [tempFolder({ "a.proto": proto() })] } } };
  const path = tempFolder({ "a.proto": "mine" });
  const write = (replace) =>
    api.schema.export({ request, format: "protos", path, symbols: [], replace });
  await expect(write(false)).rejects.toMatchObject({ detail: { exists: true } });
  expect(readFileSync(join(path, "a.proto"), "utf8")).toBe("mine");
  expect([await write(true), await write(false)]).toEqual([1, 1]);
});
