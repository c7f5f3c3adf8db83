import { getEventListeners } from "node:events";
import { expect, it } from "vitest";
import { unlessAborted } from "#main/core/abort.ts";

it("gives the work's outcome, and then leaves the signal alone", async () => {
  const { signal } = new AbortController();
  expect(await unlessAborted(Promise.resolve(1), signal)).toBe(1);
  await expect(unlessAborted(Promise.reject(new Error("own")), signal)).rejects.toThrow("own");
  await new Promise(setImmediate);
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

it("throws the reason of a signal that aborts, before or during the wait", async () => {
  const stop = new AbortController();
  const waiting = unlessAborted(new Promise(() => {}), stop.signal);
  stop.abort(new Error("late"));
  await expect(waiting).rejects.toThrow("late");
  await expect(unlessAborted(Promise.resolve(1), stop.signal)).rejects.toThrow("late");
});
