// Checks the .proto printer and the examples against all of googleapis.
import { readFileSync } from "node:fs";
import { loadSchema } from "#main/core/schema/load.ts";
import { figure, report } from "#support/bench.ts";
import { encodeExamples, googleapisProtoset, roundTrip } from "#support/googleapis.ts";

const set = readFileSync(await googleapisProtoset());
const schema = await loadSchema({}, { descriptors: [set] });

function tell(work, { count, failures }) {
  report(work, `${figure(count - failures.length)} of ${figure(count)}`, {
    text: "all",
    holds: failures.length === 0,
  });
  for (const failure of failures.slice(0, 20)) console.log(`    ${failure}`);
}

tell("files that compile to the same bytes after an export", await roundTrip(schema, set));
tell("methods whose example encodes", await encodeExamples(schema));
