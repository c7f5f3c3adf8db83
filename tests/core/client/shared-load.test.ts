import { expect, test } from "vitest";
import { shareLoad } from "#main/core/client/shared-load.ts";

function slowLoad() {
  let finish: (value: string) => void = () => {};
  let abandoned!: AbortSignal;
  const load = shareLoad<string, number>((signal) => {
    abandoned = signal;
    return new Promise((resolve) => (finish = resolve));
  });
  return { load, abandoned, finish: (value: string) => finish(value) };
}

test("one caller's cancel leaves the load running for another", async () => {
  const { load, abandoned, finish } = slowLoad();
  const impatient = new AbortController();
  const [first, second] = [load.wait({ signal: impatient.signal }), load.wait({})];
  impatient.abort();
  await expect(first).rejects.toMatchObject({ code: "cancelled" });
  expect(abandoned.aborted).toBe(false);
  finish("schema");
  expect(await second).toBe("schema");
  expect(load.spent).toBe(false);
});

test("the last caller's cancel gives the load up", async () => {
  const { load, abandoned } = slowLoad();
  const only = new AbortController();
  const waiting = load.wait({ signal: only.signal });
  only.abort();
  await expect(waiting).rejects.toMatchObject({ code: "cancelled" });
  expect([abandoned.aborted, load.spent]).toEqual([true, true]);
});
