// Decoding and encoding grow linearly from 5 MB to 50 MB, and a preview does not wait for the rest.
import { spawnSync } from "node:child_process";
import { closeSync, openSync, rmSync, writeFileSync } from "node:fs";
import { fromBinary, toJsonString } from "@bufbuild/protobuf";
import { createPrinter } from "#main/core/codec/print/message.ts";
import { FieldTree } from "#main/core/codec/wire/field-tree.ts";
import { loadSchema } from "#main/core/schema/load.ts";
import { figure, median, medians, report, timed } from "#support/bench.ts";
import { CLI } from "#support/cli.ts";
import { tempFolder } from "#support/temp.ts";
import { EVERYTHING, frame, hex, join, len, varint } from "#support/wire.ts";

const [SMALL, LARGE] = [5e6, 50e6];
/** Ten times the input may cost this many times as much. */
const MOST_GROWTH = 13;
const cwd = tempFolder({ "lab.proto": EVERYTHING });

const repeated = (record, size) => Buffer.alloc(size - (size % record.length), record);
const nest = (levels, core) => (levels === 0 ? core : len(53, nest(levels - 1, core)));
const item = len(54, len(1, "a name of thirty characters ok"), varint(2, 99_999));
const quote = join(len(14, "ACME"), hex("09 5c8fc2f5286c5940"), len(59, varint(1, 1.7e9)));

const PEAK = "process.on('exit', () => console.error(process.resourceUsage().maxRSS))";

/** The time and the peak memory of the built command line. */
function run(args) {
  const output = openSync(`${cwd}/out`, "w");
  const began = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    ["--import", `data:text/javascript,${PEAK}`, CLI, ...args],
    {
      cwd,
      stdio: ["ignore", output, "pipe"],
    },
  );
  closeSync(output);
  if (status !== 0) throw new Error(`wirecall ${args.join(" ")} failed: ${stderr}`);
  return {
    ms: performance.now() - began,
    mb: Number(stderr.toString().trim().split("\n").at(-1)) / 1024,
  };
}

/** The larger size runs once, since it is long enough to even out. */
function growth(work, prepare, args) {
  const [small, large] = [SMALL, LARGE].map((size) => {
    prepare(size);
    const runs = Array.from({ length: size === SMALL ? 3 : 1 }, () => run(args));
    return { ms: median(runs.map(({ ms }) => ms)), mb: median(runs.map(({ mb }) => mb)) };
  });
  const both = (key, unit) => `${figure(small[key])} to ${figure(large[key], unit)}`;
  report(`${work}, 5 to 50 MB`, `${both("ms", "ms")}, ${both("mb", "MiB")}`, {
    text: `time and memory grow at most ${MOST_GROWTH} times`,
    holds: large.ms <= small.ms * MOST_GROWTH && large.mb <= small.mb * MOST_GROWTH,
  });
}

const bodyOf = (make) => (size) => writeFileSync(`${cwd}/body`, make(size));
const list = bodyOf((size) => repeated(item, size));
const NAMED = ["--proto", "lab.proto", "--type", "lab.All"];

growth("decode a list by number", list, ["decode", "body"]);
growth("decode a list by name", list, ["decode", ...NAMED, "body"]);
growth(
  "decode gRPC frames",
  bodyOf((size) => repeated(frame(0, item), size)),
  ["decode", "--content-type", "application/grpc", "body"],
);
growth(
  "decode many items nested 90 deep",
  bodyOf((size) => repeated(nest(90, item), size)),
  ["decode", "body"],
);
growth(
  "decode one value nested 10,000 deep",
  bodyOf((size) => {
    const heads = [];
    for (let level = 0, length = size; level < 10_000; level++) {
      heads.unshift(join(hex("0a"), varint(1, length).subarray(1)));
      length += heads[0].length;
    }
    return join(...heads, Buffer.alloc(size, 0xff));
  }),
  ["decode", "body"],
);
growth(
  "encode an edit over the original",
  (size) => {
    list(size);
    const json = JSON.stringify({ 1: "a name of thirty characters ok", 2: 99_999 });
    writeFileSync(
      `${cwd}/json`,
      `{"1": 1, "54": [${Array(Math.floor(size / item.length)).fill(json)}]}`,
    );
  },
  ["encode", "--original", "body", "json"],
);

const schema = await loadSchema({ protos: [cwd] });
const all = await schema.message("lab.All");
const { print } = createPrinter(all, schema);
const large = repeated(item, LARGE);
const times = (count, work) => () =>
  timed(() => {
    for (let round = 0; round < count; round++) work();
  });
const ms = await medians(5, {
  ours: times(100_000, () => print(quote)),
  theirs: times(100_000, () => toJsonString(all, fromBinary(all, quote), { prettySpaces: 2 })),
  preview: times(1, () => print(large, 240)),
  rows: times(1, () => new FieldTree(large, all).extend(20_000)),
});
const rate = (time) => figure(1e8 / time);
report("print small messages", `${rate(ms.ours)} a second; protobuf-es ${rate(ms.theirs)}`, {
  text: "at least 3 times protobuf-es",
  holds: ms.ours * 3 <= ms.theirs,
});
report("preview a 50 MB list", figure(ms.preview, "ms"), {
  text: "under 100 ms",
  holds: ms.preview < 100,
});
report("first 20,000 rows of its field tree", figure(ms.rows, "ms"));
rmSync(cwd, { recursive: true });
