import { expect } from "vitest";
import { issue, makePki } from "#support/certificates.ts";
import type { JobResult } from "#support/runtime-client.ts";
import { mirror, startHttp2 } from "#support/wire-servers.ts";

export const pki = await makePki();
export const other = await issue("Other CA", { ca: true });
export const expired = await issue("old-laptop", { by: pki.ca, days: [-30, -2] });
export const foreign = await issue("stranger", { by: other });
export const trusting = { ca: pki.ca.certFile };
export const serving = ({ cert, key }: { cert: string; key: string }, more = {}) =>
  startHttp2(mirror, { tls: { cert, key, ...more } });
export const offering = ({ certFile, keyFile }: typeof expired) => ({
  ...trusting,
  cert: certFile,
  key: keyFile,
});

/** The kind, the step that is marked as failed, and words that the message must hold. */
export function expectProblem(
  { error, problem }: JobResult,
  kind: string,
  step: string,
  ...words: string[]
) {
  expect({ code: error?.code, kind: problem?.kind, said: error?.message }).toMatchObject({
    code: "connection",
    kind,
  });
  expect(
    error!.detail.steps.filter((one: any) => one.state === "failed").map((one: any) => one.id),
  ).toEqual([step]);
  for (const word of words) expect(error!.message).toContain(word);
  expect(error!.fix).toBeTruthy();
}

export const flagsOf = ({ problem }: JobResult) =>
  problem.remedies.map((remedy: any) => remedy.flag);
