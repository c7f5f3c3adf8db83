import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { chromium, expect } from "@playwright/test";
import { FLAGS, ROOT, windowEnv } from "#support/launch.ts";
import { electronPath } from "#support/system.ts";
import { tempFolder } from "#support/temp.ts";

/** A packaged app takes no inspector, so its page is reached through Chromium's own port. */
export const DEBUG_FLAGS = [...FLAGS, "--remote-debugging-port=0"];

/** Opens a .proto file as a file association would, and calls the demo through the window. */
export async function callInWindow(program: string, demo: string, flags: string[] = []) {
  // What the `wirecall` command finds in the place of Electron's download.
  const runtime = tempFolder({
    electron: `#!/bin/sh\nexec '${electronPath()}' ${DEBUG_FLAGS.join(" ")} "$@"`,
  });
  chmodSync(join(runtime, "electron"), 0o755);
  const proto = join(ROOT, "resources/demo/market/v1/quotes.proto");
  const env = await windowEnv({ ELECTRON_OVERRIDE_DIST_PATH: runtime });
  const child = spawn(program, [...flags, proto], {
    env,
    cwd: runtime,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const closed = once(child, "exit");
  let log = "";
  child.stderr.on("data", (chunk) => (log += chunk));
  try {
    await expect.poll(() => log).toMatch(/ws:\S+\n/);
    const browser = await chromium.connectOverCDP(/ws:\S+/.exec(log)![0]);
    const [context] = browser.contexts();
    const page = context.pages()[0] ?? (await context.waitForEvent("page"));
    // With no address yet, only the compiled file can fill the tree.
    await page.getByRole("treeitem", { name: "GetQuote", exact: true }).click();
    await page.locator(".view-line", { hasText: "symbol" }).waitFor();
    await page.getByRole("textbox", { name: "Address", exact: true }).fill(demo);
    await page.getByRole("button", { name: "Send", exact: true }).click();
    const response = page.getByRole("region", { name: "Response", exact: true });
    await expect(response.getByRole("status")).toContainText("OK");
    await expect(response).toContainText('"bid"');
  } finally {
    child.kill();
    await closed;
  }
}
