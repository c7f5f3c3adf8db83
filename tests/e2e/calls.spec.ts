import { freePort } from "#support/peers.ts";
import { note, startRawServer } from "#support/raw-server.ts";
import { expect, expectAccessible, test } from "#support/window.ts";

test("a new user starts the demo, and makes each kind of call", async ({ launch }) => {
  const w = await launch();
  const message = w.response.locator(".view-lines");
  const rows = w.response.getByRole("option");
  await expect(w.address).toBeFocused();
  await expectAccessible(w.page);
  await w.button("Start the demo server").click();

  await test.step("unary, with the example as it stands", async () => {
    await w.pick("GetQuote");
    await w.page.keyboard.press("ControlOrMeta+Enter");
    await expect(w.status).toContainText("OK");
    await expect(message).toContainText('"symbol": "ACME"');
    await w.response.getByRole("tab", { name: /^Headers/ }).click();
    await expect(w.response.getByRole("row", { name: /content-type/ })).toContainText(
      "application/grpc",
    );
  });

  await test.step("a faulty body is not sent, and a good one keeps its digits", async () => {
    await w.pick("Echo");
    await w.setBody('{"txet": "x"}');
    await w.button("Send").click();
    await expect(w.status).toHaveText("Not sent");
    await expect(w.response.getByRole("alert")).toContainText(/line 1, column 2.*text/s);
    await w.setBody('{"id": 9007199254740993}');
    await w.button("Send").click();
    await expect(message).toContainText('"id": "9007199254740993"');
    await expect(message).toContainText('"flag": false');
    await w.button("Message options").click();
    await w.page.getByRole("menuitemcheckbox", { name: "Show default values" }).click();
    await expect(message).not.toContainText("flag");
  });

  await test.step("an error shows its decoded details", async () => {
    await w.pick("CreateOrder");
    await w.setBody('{"items": [{"sku": "BOLT-M8", "quantity": 0}]}');
    await w.button("Send").click();
    await expect(w.status).toContainText("INVALID_ARGUMENT");
    await expect(w.response.getByRole("region", { name: "google.rpc.BadRequest" })).toContainText(
      "fieldViolations",
    );
    await expectAccessible(w.page);
  });

  await test.step("a client stream is sent bit by bit, then finished", async () => {
    await w.pick("Collect");
    await w.setBody('{"text": "one"}');
    await w.button("Send").click();
    await expect(rows).toHaveCount(1);
    await w.setBody('{"text": "two"} {"text": "three"}');
    await w.button("Send").click();
    await expect(rows).toHaveCount(3);
    await w.button("Finish").click();
    await expect(w.status).toContainText(/OK\s*4 messages/);
    await expect(rows.last()).toContainText('"count": 3');
  });

  await test.step("a bidirectional call answers at once, and is cancelled", async () => {
    await w.pick("Chat");
    await w.setBody('{"text": "ping"}');
    await w.button("Send").click();
    await expect(rows).toHaveText([/ping/, /ping/]);
    await w.setTheme("dark");
    await expectAccessible(w.page);
    await w.button("Cancel").click();
    await expect(w.status).toContainText(/CANCELLED\s*2 messages/);
  });
});

test("each failure ends its call with a reason, keeps what came, and leaves the app usable", async ({
  launch,
}) => {
  const server = await startRawServer();
  const w = await launch({ args: [server.proto] });
  const rows = w.response.getByRole("option");
  await w.pick("Follow");

  async function begin() {
    const before = server.calls.length;
    await w.button("Send").click();
    await expect.poll(() => server.calls.length).toBe(before + 1);
    const call = server.calls[before];
    call.reply(note(`call ${before}`));
    await expect(rows).toHaveText([new RegExp(`call ${before}`)]);
    return call;
  }

  await test.step("an unreachable server", async () => {
    await w.connect(`127.0.0.1:${await freePort()}`);
    await w.button("Send").click();
    await expect(w.status).toContainText("Not connected");
    await expect(w.response).toContainText(/refused|listen/i);
  });

  await test.step("a malformed reply", async () => {
    // The .proto stays with the first address until it is brought along.
    await w.address.fill(server.address);
    await w.button("Bring here").click();
    await expect(w.page.getByRole("treeitem", { name: "Follow", exact: true })).toBeVisible();
    (await begin()).reply(Buffer.from([0x0a, 9, 1]));
    await expect(w.response.getByRole("alert").last()).toContainText(
      "Reply 2 cannot be read as raw.Note",
    );
    await expect(rows.first()).toContainText("call 0");
  });

  await test.step("the engine dying", async () => {
    await w.setBody('{"text": "my draft"}');
    const { stream } = await begin();
    await w.app.evaluate(() => {
      const { prototype } = process.getBuiltinModule("node:worker_threads").Worker;
      const { postMessage } = prototype;
      prototype.postMessage = function (message) {
        // Any other message, such as the saving of a draft, may come first.
        if (!JSON.stringify(message).includes("calls.cancel"))
          return postMessage.call(this, message);
        prototype.postMessage = postMessage;
        void this.terminate();
      };
    });
    await w.button("Cancel").click();
    await expect(w.response.getByRole("alert")).toContainText("engine stopped");
    await expect.poll(() => stream.closed).toBe(true);
    await expect(w.request.locator(".view-lines")).toContainText("my draft");
    for (const dismiss of (await w.button("Dismiss").all()).reverse()) await dismiss.click();
  });

  await test.step("a reload, and a closed tab, cancel the call", async () => {
    const first = await begin();
    await w.page.reload();
    await expect.poll(() => first.stream.rstCode).toBe(8);
    await expect(w.request.locator(".view-lines")).toContainText("my draft");
    const second = await begin();
    await w.page.keyboard.press("ControlOrMeta+W");
    await expect.poll(() => second.stream.rstCode).toBe(8);
    await w.page.keyboard.press("ControlOrMeta+Shift+T");
  });

  await test.step("a server killed mid-stream", async () => {
    await begin();
    server.stop();
    await expect(w.status).toContainText(/Connection lost\s*1 message/);
    await expect(w.response.getByRole("alert")).toContainText(/connection/i);
    await expect(rows).toHaveCount(1);
  });
});
