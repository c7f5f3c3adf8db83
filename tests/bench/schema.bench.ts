// Opening, listing and searching googleapis.
import { spawnSync } from "node:child_process";
import { mkdtempSync, statSync } from "node:fs";
import { join } from "node:path";
import { loadSchema } from "#main/core/schema/load.ts";
import { figure, median, medians, report, timed } from "#support/bench.ts";
import { CLI } from "#support/cli.ts";
import { GOOGLEAPIS, googleapisFiles, googleapisProtoset } from "#support/googleapis.ts";
import { launchWindow, ROOT } from "#support/launch.ts";
import { missing } from "#support/system.ts";

const protoset = await googleapisProtoset();
report(
  "googleapis",
  `${figure(googleapisFiles().length)} files, a protoset of ${figure(statSync(protoset).size / 1e6, "MB")}`,
);

const TELL_PEAK =
  "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";
const DECODE_ALL = `
  import { readFileSync } from "node:fs";
  import { fromBinary } from "@bufbuild/protobuf";
  import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
  const { file } = fromBinary(FileDescriptorSetSchema, readFileSync(process.argv[1]));
  console.log(file.flatMap((f) => f.service.map((s) => f.package + "." + s.name)).sort().join("\\n"));`;

const runs = {};
const run = (name, args) => () =>
  timed(() => {
    const { stdout, stderr } = spawnSync(process.execPath, ["--import", TELL_PEAK, ...args], {
      cwd: ROOT,
      encoding: "utf8",
    });
    runs[name] = { stdout, megabytes: (Number(stderr) * 1024) / 1e6 };
  });
const { list, decode } = await medians(3, {
  list: run("list", [CLI, "list", "--protoset", protoset]),
  decode: run("decode", ["--input-type=module", "-e", DECODE_ALL, protoset]),
});
if (runs.list.stdout !== runs.decode.stdout) throw new Error("The two lists differ.");
report(
  "decoding the set in full",
  `${figure(decode, "ms")}, ${figure(runs.decode.megabytes, "MB")}`,
);
report(
  "list --protoset",
  `${figure(list, "ms")} (${figure(decode / list)} times as fast), ${figure(runs.list.megabytes, "MB")}`,
  {
    text: "5 times as fast, in under 300 MB",
    holds: decode / list >= 5 && runs.list.megabytes < 300,
  },
);

async function open(work, path) {
  let schema;
  const load = async () => (schema = await loadSchema({ protos: [path] }));
  const [first, cached] = [await timed(load), await timed(load)];
  const skipped = schema.notes().filter(({ level }) => level === "error").length;
  const files = `${figure(schema.source.fileCount)} files, ${skipped} skipped`;
  report(work, `${figure(first, "ms")}, then ${figure(cached, "ms")} from the cache (${files})`);
}
await open("opening pubsub.proto", join(GOOGLEAPIS, "google/pubsub/v1/pubsub.proto"));
await open("opening the whole folder", GOOGLEAPIS);

/** From each key's input event until the results have changed on the page. */
async function typeQueries(queries) {
  const input = document.querySelector('[aria-label="Search symbols"]');
  const times = [];
  for (const query of queries) {
    for (let length = 1; length <= query.length; length++) {
      if (query[length - 1] === " ") continue;

      const began = performance.now();
      await new Promise((resolve) => {
        new MutationObserver((_, observer) => {
          if (document.querySelector('aside [aria-busy="false"]')) resolve(observer.disconnect());
        }).observe(document.body, { attributeFilter: ["aria-busy"], subtree: true });
        input.value = query.slice(0, length);
        input.dispatchEvent(new Event("input", { bubbles: true }));
      });
      times.push(performance.now() - began);
      await new Promise((resolve) => setTimeout(resolve, 80));
    }
  }
  return times;
}

if (missing("electron", "display"))
  report("the window", "not measured: it needs Electron and a display");
else {
  const opening = [];
  let keys = [];
  for (let round = 0; round < 3; round++) {
    const w = await launchWindow({ home: mkdtempSync(join(process.env.WIRECALL_HOME, "window-")) });
    await w.request.locator(".monaco-editor").waitFor();
    await w.answerDialogs(protoset);
    opening.push(
      await timed(async () => {
        await w.menu("schema.openFile");
        await w.page.waitForFunction(() => document.querySelector('aside [role="treeitem"]'));
      }),
    );
    if (round === 2) {
      await w.page
        .getByRole("navigation", { name: "Views" })
        .getByRole("button", { name: "Schema" })
        .click();
      const search = w.page.getByRole("textbox", { name: "Search symbols" });
      const indexed = await timed(async () => {
        await search.fill("PublishRequest");
        await w.page
          .getByRole("treeitem", { name: "PublishRequest", exact: true })
          .first()
          .waitFor();
      });
      report("a search begun at once, while the index is built", figure(indexed, "ms"));
      keys = await w.page.evaluate(typeQueries, [
        "pubsub topic",
        "createinstance",
        "get e",
        "lstbkts",
      ]);
    }
    await w.app.close();
  }
  report("opening the set, until the tree shows", figure(median(opening), "ms"), {
    text: "1.5 s",
    holds: median(opening) <= 1500,
  });
  const slow = keys.toSorted((a, b) => a - b)[Math.floor(keys.length * 0.9)];
  report(
    "search, from a key to its results",
    `median ${figure(median(keys), "ms")}, 90th percentile ${figure(slow, "ms")}`,
    {
      text: "50 ms",
      holds: median(keys) <= 50,
    },
  );
}
