// From starting Electron to the first frame with a focused input: Wirecall's, and an empty window's.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { figure, medians, report } from "#support/bench.ts";
import { FLAGS, ROOT, windowEnv } from "#support/launch.ts";
import { electronPath } from "#support/system.ts";
import { tempFolder } from "#support/temp.ts";

const USABLE = `new Promise(function look(resolve) {
  const focused = document.activeElement?.tagName === "INPUT";
  requestAnimationFrame(() => (focused ? setTimeout(() => resolve(Date.now())) : look(resolve)));
})`;

const empty = tempFolder({
  "package.json": '{"name": "empty", "version": "1.0.0", "main": "main.cjs"}',
  "index.html": "<input><script>document.querySelector('input').focus()</script>",
  "main.cjs": `const { app, BrowserWindow } = require("electron");
    app.setPath("userData", __dirname + "/data");
    app.whenReady().then(() => new BrowserWindow({ width: 1360, height: 840 }).loadFile("index.html"));`,
  "watch.cjs": `const { app } = require("electron");
    app.on("web-contents-created", (_, page) => page.once("dom-ready", async () => {
      console.log(await page.mainFrame.executeJavaScript(${JSON.stringify(USABLE)}));
      setTimeout(() => app.quit(), 1000);
    }));`,
});

// Reading extra certificates would add the same time to both, and flatter the ratio.
delete process.env.NODE_EXTRA_CA_CERTS;
const env = await windowEnv({});

async function start(folder: string) {
  const began = Date.now();
  const args = ["-r", join(empty, "watch.cjs"), ...FLAGS, folder];
  const child = spawn(electronPath(), args, { env, stdio: ["ignore", "pipe", "ignore"] });
  const [line] = await once(child.stdout, "data");
  await once(child, "exit");
  return Number(String(line)) - began;
}

const { ours, baseline } = await medians(11, {
  ours: () => start(ROOT),
  baseline: () => start(empty),
});
report(
  "Start to a usable address bar",
  `${figure(ours, "ms")}, against ${figure(baseline, "ms")} (${figure(ours / baseline)}x)`,
  {
    text: "at most 1.5 times an empty window",
    holds: ours <= 1.5 * baseline,
  },
);
