// Runs a workspace's requests against the demo server, in this process.
import { afterAll, beforeAll } from "vitest";
import { createPool } from "#main/core/client/pool.ts";
import { planRun } from "#main/core/workspace/run-plan.ts";
import { describeFailure, withRow } from "#main/core/workspace/run-result.ts";
import { needName } from "#main/core/workspace/run/need-names.ts";
import { runEntries } from "#main/core/workspace/runner.ts";
import { startDemo } from "#main/demo/server.ts";
import { workspace } from "./workspace.ts";

export const echo = (body: object | string = {}, more = {}) => ({
  method: "playground.v1.Playground/Echo",
  body: typeof body === "string" ? body : JSON.stringify(body),
  ...more,
});

export const failing = (code: number, more = {}, message = "") => ({
  method: "playground.v1.Playground/Fail",
  body: JSON.stringify({ code, message }),
  ...more,
});

/** Starts a demo server for a test file. */
export function useRuns() {
  const pool = createPool();
  let demo;
  beforeAll(async () => void (demo = await startDemo()));
  afterAll(() => (pool.close(), demo.stop()));

  /** A name without an extension is a file under requests/. An object is written as JSON. */
  function served(files: Record<string, object | string>, top = {}) {
    const all = {
      "wirecall.yaml": { version: 1, defaults: { address: demo.address }, ...top },
      ...files,
    };
    const written = Object.entries(all).map(([name, content]) => [
      name.includes(".") ? name : `requests/${name}.yaml`,
      typeof content === "string" ? content : JSON.stringify(content),
    ]);
    return workspace(Object.fromEntries(written));
  }

  /** `lines` has each result as `passed auth/login`, and `why` all that is said of failures. */
  async function run(root: string, path = "", more = {}) {
    const options = { root, pool, signal: new AbortController().signal, ...more };
    const results = [];
    for await (const result of runEntries(await planRun(root, path), options)) results.push(result);
    const lines = results.map((one) => `${one.outcome} ${withRow(needName(one.path), one)}`);
    return { results, lines, why: results.flatMap(describeFailure).join("\n") };
  }

  return { served, run, address: () => demo.address as string };
}
