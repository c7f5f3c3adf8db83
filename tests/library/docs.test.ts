import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startDemo, type Demo } from "#main/demo/server.ts";
import { EXAMPLES, startProgram } from "#support/library-examples.ts";
import { freePort } from "#support/peers.ts";

let demo: Demo;
beforeAll(async () => void (demo = await startDemo()));
afterAll(() => demo.stop());

test("the page has an example in each section", () => {
  expect(EXAMPLES.map(({ output }) => output !== "")).toEqual([true, true, true]);
});

test.each(EXAMPLES)(
  "$title prints what the page says, and ends by itself",
  async ({ code, output }) => {
    const program = startProgram(code, demo.address, await freePort());
    onTestFinished(() => void program.child.kill("SIGKILL"));
    await expect.poll(program.output, { timeout: 30_000 }).toBe(output);
    if (code.includes("SIGTERM")) {
      program.child.kill("SIGTERM");
      // Windows has no signals: it just ends the program.
      if (process.platform === "win32") return;
    }
    expect([await program.exit, program.output()]).toEqual([0, output]);
  },
);

test("the built package exports these names and no others, and leaves signals alone", async () => {
  const code = `import * as wirecall from "wirecall";
    await wirecall.connect("localhost:50051").call("Echo").reply();
    console.log(...Object.keys(wirecall), process.listenerCount("SIGTERM"));`;
  const program = startProgram(code, demo.address);
  await program.exit;
  expect(program.output()).toBe(
    "StatusError WirecallError connect createDecoderRegistry createGatewayHandler createWebHandler loadSchema protobufDecoder 0\n",
  );
});
