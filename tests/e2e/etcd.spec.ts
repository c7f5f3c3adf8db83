import { makePki } from "#support/certificates.ts";
import { bodyOf } from "#support/editor.ts";
import { ETCD_SCHEMA, startEtcd } from "#support/peers.ts";
import { missing } from "#support/system.ts";
import { expect, test } from "#support/window.ts";

test("over mTLS, a Put in one tab appears in a running Watch in another", async ({ launch }) => {
  test.skip(missing("etcd"), "needs etcd and its .proto files");
  const pki = await makePki();
  const etcd = await startEtcd(pki);
  try {
    const w = await launch({ args: ETCD_SCHEMA.protos });
    const rows = w.response.getByRole("option");

    async function pick(service: string, method: string) {
      await w.page
        .getByRole("textbox", { name: "Filter", exact: true })
        .fill(`${service}/${method}`);
      await w.pick(method);
    }

    async function setTls(label: string, path: string) {
      await w.button("TLS settings").click();
      await w.page.getByLabel(label, { exact: true }).fill(path);
      await w.page.keyboard.press("Escape");
    }

    await pick("Watch", "Watch");
    await w.connect(etcd.address);
    // The body that it opened with gets a key, and holds no filter that would hide the Put.
    const opened = await bodyOf(w);
    await w.setBody(opened.replace("null", '{"key": {"text": "greeting"}}'));
    await setTls("CA certificates", pki.tls.ca);
    await w.button("Send").click();
    await expect(w.status).toContainText("Not connected");
    await expect(w.response.getByRole("alert")).toContainText(/client certificate/i);

    await setTls("Client certificate", pki.tls.cert);
    await setTls("Private key", pki.tls.key);
    await w.button("Send").click();
    await expect(rows).toHaveCount(2);
    await expect(w.response.locator(".view-lines")).toContainText('"created": true');

    await pick("KV", "Put");
    await w.setBody((await bodyOf(w)).replace('""', '"greeting"').replace('""', '"hello"'));
    await w.button("Send").click();
    await expect(w.status).toContainText("OK");

    await w.page.getByRole("tab", { name: "Watch, running" }).click();
    await expect(w.status).toContainText(/Streaming\s*3 messages/);
    await expect(rows.last().locator(".lead")).toHaveText(["key greeting", "value hello"]);
    await w.response
      .getByLabel("Filter messages")
      .fill(`message.events.exists(e, e.kv.value == b"hello")`);
    await expect(rows).toHaveCount(1);
  } finally {
    await etcd.stop();
  }
});
