import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { FLAGS, ROOT, windowEnv } from "#support/launch.ts";
import { electronPath } from "#support/system.ts";
import { tempFolder } from "#support/temp.ts";
import { expect, expectAccessible, test } from "#support/window.ts";

test("the page is sandboxed, and neither it nor the app reaches the network", async ({
  launch,
  home,
}) => {
  let requests = 0;
  const server = createServer((_, response) => response.end(String(++requests))).listen(
    0,
    "127.0.0.1",
  );
  await once(server, "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  const log = join(home, "net.json");
  const w = await launch({ args: [`--log-net-log=${log}`] });
  await w.button("Start the demo server").click();
  await w.pick("Echo");

  expect(w.page.url()).toBe("wirecall://app/index.html");
  const preferences = await w.app.evaluate(({ BrowserWindow }) =>
    (BrowserWindow.getAllWindows()[0].webContents as any).getLastWebPreferences(),
  );
  expect(preferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    webSecurity: true,
  });
  expect(await w.page.evaluate("[typeof require, typeof process]")).toEqual([
    "undefined",
    "undefined",
  ]);

  const attempts = await w.page.evaluate(async (to) => {
    const script = Object.assign(document.createElement("script"), {
      textContent: "window.ran = true",
    });
    document.body.append(script);
    return {
      inlineScript: "ran" in window,
      fetch: await fetch(to, { mode: "no-cors" }).then(
        () => true,
        () => false,
      ),
      popup: window.open(to) !== null,
      notifications: (await Notification.requestPermission()) === "granted",
    };
  }, url);
  expect(attempts).toEqual({
    inlineScript: false,
    fetch: false,
    popup: false,
    notifications: false,
  });
  const refusal = w.app.evaluate(
    ({ BrowserWindow }, to) =>
      new Promise((resolve) => {
        const { webContents } = BrowserWindow.getAllWindows()[0];
        webContents.once("will-navigate", (event) => resolve(event.defaultPrevented));
        void webContents.executeJavaScript(`location.href = "${to}"`);
      }),
    url,
  );
  expect(await refusal).toBe(true);

  await w.app.close();
  server.close();
  expect(requests).toBe(0);
  expect(readFileSync(log, "utf8").match(/"url":"(https?|wss?):[^"]*/g)).toBeNull();
});

test("a second start hands over its file, and settings and the window's place are remembered", async ({
  launch,
  home,
}) => {
  const w = await launch();
  const folder = tempFolder({
    "a b é.proto": 'syntax = "proto3"; message M {} service Second { rpc Handed(M) returns (M); }',
  });
  const env = await windowEnv({ WIRECALL_HOME: home });
  const second = spawn(electronPath(), [...FLAGS, ROOT, "a b é.proto"], {
    cwd: folder,
    env,
    stdio: "ignore",
  });
  expect(await once(second, "exit")).toEqual([0, null]);
  await expect(w.page.getByRole("treeitem", { name: "Handed" })).toBeVisible();
  expect(w.app.windows()).toHaveLength(1);

  await w.menu("view.settings");
  await w.page.getByLabel("Theme").selectOption("dark");
  const size = w.page.getByLabel("Font size");
  await size.fill("200");
  await size.press("Enter");
  await expect(w.page.getByText("from 10 to 20")).toBeVisible();
  await size.fill("15");
  await size.press("Enter");
  await expect(w.page.locator("html")).toHaveCSS("font-size", "15px");
  await expectAccessible(w.page);
  const bounds = { x: 40, y: 50, width: 1000, height: 700 };
  await w.app.evaluate(
    ({ BrowserWindow }, to) => BrowserWindow.getAllWindows()[0].setBounds(to),
    bounds,
  );
  await w.app.close();

  const again = await launch();
  await expect(again.page.locator("html")).toHaveAttribute("data-theme", "dark");
  await expect(again.page.locator("html")).toHaveCSS("font-size", "15px");
  expect(
    await again.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getBounds()),
  ).toEqual(bounds);
});

test("the window works under a launcher that loads it after Electron is ready", async ({
  launch,
  demo,
}) => {
  const main = pathToFileURL(join(ROOT, "out/main/desktop.js")).href;
  const root = tempFolder({
    "package.json": '{"name": "late", "version": "1.0.0", "main": "main.cjs"}',
    "main.cjs": `require("electron").app.whenReady().then(() => import("${main}"));`,
  });
  const w = await launch({ root });
  await w.connect(demo);
  await w.pick("GetQuote");
  await w.button("Send").click();
  await expect(w.response.locator(".view-lines")).toContainText("ACME");
  expect(w.page.url()).toBe("https://wirecall.invalid/index.html");
});
