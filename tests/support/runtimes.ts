// Runs a suite's client under Node and under Electron, whose TLS libraries differ.
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect } from "vitest";
import type { RequestSettings } from "#main/core/settings.ts";
import type { Job, JobResult } from "./runtime-client.ts";
import { electronPath, missing } from "./system.ts";

const CLIENT = fileURLToPath(new URL("./runtime-client.ts", import.meta.url));

export type Attempt = (
  settings: RequestSettings,
  more?: Omit<Job, "settings">,
) => Promise<JobResult>;

export function underEachRuntime(define: (attempt: Attempt, runtime: "Node" | "Electron") => void) {
  for (const runtime of ["Node", "Electron"] as const) {
    const isElectron = runtime === "Electron";
    describe.skipIf(isElectron && missing("electron"))(`under ${runtime}`, () => {
      let child: ChildProcess;
      beforeAll(() => {
        const { NODE_EXTRA_CA_CERTS: _, SSL_CERT_FILE: __, ...env } = process.env;
        child = fork(CLIENT, {
          execPath: isElectron ? electronPath() : process.execPath,
          execArgv: ["--import", "tsx"],
          env: { ...env, ELECTRON_RUN_AS_NODE: "1" },
        });
      });
      afterAll(() => void child.kill());
      define(async (settings, more) => {
        child.send({ settings, ...more });
        const [result] = await once(child, "message");
        expect(result.crash).toBeUndefined();
        expect(Boolean(result.electron)).toBe(isElectron);
        return result;
      }, runtime);
    });
  }
}
