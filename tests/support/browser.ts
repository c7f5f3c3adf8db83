// Playwright's `test`, with `wirecall web` and a real Chromium as fixtures.
import { once } from "node:events";
import { chromium, type Browser, type BrowserContextOptions, type Page } from "@playwright/test";
import { startCli } from "./cli.ts";
import { missing, which } from "./system.ts";
import { expect, test as base } from "./window.ts";

function partsOf(page: Page) {
  const request = page.getByRole("region", { name: "Request", exact: true });
  const response = page.getByRole("region", { name: "Response", exact: true });
  return {
    page,
    request,
    response,
    status: response.getByRole("status"),
    address: page.getByRole("textbox", { name: "Address", exact: true }),
    button: (name: string) => page.getByRole("button", { name, exact: true }),
    async pick(method: string) {
      await page.getByRole("treeitem", { name: method, exact: true }).click();
      await request.locator(".monaco-editor .view-line", { hasText: "{" }).first().waitFor();
    },
  };
}

interface Fixtures {
  /** Runs a command that prints a URL and serves it until the test ends. */
  serve: (
    args: string[],
    env?: Record<string, string>,
  ) => Promise<ReturnType<typeof startCli> & { url: string }>;
  /** Opens a URL. The test fails on an uncaught error, or on a request or an operation that is refused. */
  visit: (
    url: string,
    options?: BrowserContextOptions,
  ) => Promise<ReturnType<typeof partsOf> & { logged: string[] }>;
}

export const test = base.extend<Fixtures, { chrome: Browser | undefined }>({
  chrome: [
    // eslint-disable-next-line no-empty-pattern
    async ({}, use) => {
      const browser = missing("chromium")
        ? undefined
        : await chromium.launch({ executablePath: which("chromium") });
      await use(browser);
      await browser?.close();
    },
    { scope: "worker" },
  ],
  async serve({ home }, use) {
    const started: ReturnType<typeof startCli>[] = [];
    await use(async (args, env) => {
      const cli = startCli(args, { env: { WIRECALL_HOME: home, ...env }, cwd: home });
      started.push(cli);
      await Promise.race([once(cli.child.stdout, "data"), cli.done]);
      expect(cli.stdout(), cli.stderr()).toMatch(/^http:\S+\n$/);
      return { ...cli, url: cli.stdout().trim() };
    });
    for (const { child } of started) child.kill();
    await Promise.all(started.map(({ done }) => done));
  },
  async visit({ chrome }, use, info) {
    info.skip(!chrome, "needs Chromium");
    const faults: string[] = [];
    const pages: Page[] = [];
    await use(async (url, options) => {
      const page = await chrome!.newPage(options);
      const logged: string[] = [];
      pages.push(page);
      page.on("pageerror", (error) => faults.push(error.stack ?? error.message));
      page.on("console", (message) => logged.push(message.text()));
      page.on(
        "response",
        (answer) => answer.status() < 400 || faults.push(`${answer.status()} ${answer.url()}`),
      );
      page.on("websocket", (socket) =>
        socket.on("framereceived", ({ payload }) => {
          if (payload.includes("is not available here")) faults.push(String(payload));
        }),
      );
      await page.goto(url);
      return { ...partsOf(page), logged };
    });
    if (info.status !== info.expectedStatus)
      await pages.at(-1)?.screenshot({ path: info.outputPath("failed.png") });
    for (const page of pages) await page.close();
    expect(faults).toEqual([]);
  },
});
