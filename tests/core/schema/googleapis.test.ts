// A sample of what tests/bench/googleapis.bench.ts checks in full.
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadSchema } from "#main/core/schema/load.ts";
import { compileGoogleapis, encodeExamples, GOOGLEAPIS } from "#support/googleapis.ts";
import { googleapisFiles, roundTrip } from "#support/googleapis.ts";

const PUBSUB = "google/pubsub/v1/pubsub.proto";
const sample = googleapisFiles().filter(
  (name, at) => at % 400 === 7 && !name.includes("/compute/"),
);
const set = await compileGoogleapis([PUBSUB, "google/spanner/v1/spanner.proto", ...sample]);
const schema = await loadSchema({}, { descriptors: [set] });

test("exported files compile to the same bytes, options included", async () => {
  const { count, failures } = await roundTrip(schema, set);
  expect(failures).toEqual([]);
  expect(count).toBeGreaterThan(50);
});

test("each method's example encodes", async () => {
  const { count, failures } = await encodeExamples(schema);
  expect(failures).toEqual([]);
  expect(count).toBeGreaterThan(50);
});

test("one file of the tree finds its root, and compiles its imports alone", async () => {
  const one = await loadSchema({ protos: [join(GOOGLEAPIS, PUBSUB)] });
  expect(await one.serviceNames()).toContain("google.pubsub.v1.Publisher");
  expect(one.source.importRoots).toEqual([{ path: GOOGLEAPIS, origin: "found" }]);
  expect(one.source.fileCount).toBeLessThan(20);
  expect(one.notes()).toEqual([]);
});
