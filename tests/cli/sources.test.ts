import { afterAll, describe, expect, test } from "vitest";
import { packagePath } from "#main/core/resources.ts";
import { startDemo } from "#main/demo/server.ts";
import { runCli } from "#support/cli.ts";

const demo = await startDemo();
afterAll(() => demo.stop());

const TWO = '{"id": 9007199254740993} {"text": "b"}';
const ECHOED = [{ id: "9007199254740993" }, { text: "b" }];

describe.each([
  ["reflection", []],
  [".proto files", ["--proto", packagePath("resources/demo/playground/v1/playground.proto")]],
  ["a protoset", ["--protoset", packagePath("out/resources/demo.binpb")]],
])("with a schema from %s", (_, source) => {
  test.each([
    ["a unary call", "Echo", '{"wellKnown": {"took": "2s"}}', [{ wellKnown: { took: "2s" } }]],
    ["a server stream", "Count", '{"count": 2, "interval": "0s"}', [{ number: 1 }, { number: 2 }]],
    ["a client stream", "Collect", TWO, [{ count: 2, samples: ECHOED }]],
    ["a bidirectional stream", "Chat", TWO, ECHOED],
  ])("%s works", async (_, method, body, replies) => {
    const path = `playground.v1.Playground/${method}`;
    const { code, stdout, stderr } = await runCli([
      "call",
      demo.address,
      path,
      ...source,
      "-d",
      body,
      "--out",
      "ndjson",
    ]);
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    expect(
      stdout
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
    ).toEqual(replies);
  });
});
