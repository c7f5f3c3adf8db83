// Opening a tree in the shape of Envoy's API: 650 files, whose dependencies are on disk or not.
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { figure, medians, report, timed } from "#support/bench.ts";
import { CLI } from "#support/cli.ts";

const FILES = 650;
const SERVICES = 44;
const pathOf = (n) => `mesh/part${n}/v3/config.proto`;
const range = (length) => Array.from({ length }, (_, n) => n);

function source(n) {
  const imports = [...new Set([n >> 1, n >> 3, n % 20])].filter((each) => each < n);
  const types = [...imports.map((each) => `mesh.part${each}.v3.Config0`), "string", "uint32"];
  if (n % 10 === 0) types.push("ext.Matcher");
  const field = (type, at) =>
    `  // ${"What this setting does. ".repeat(6)}\n  ${type} field${at} = ${at + 1} [(rules.required) = true];`;
  return [
    `syntax = "proto3";\npackage mesh.part${n}.v3;\nimport "rules/rules.proto";`,
    n % 10 === 0 ? `import "ext/matcher.proto";` : "",
    ...imports.map((each) => `import "${pathOf(each)}";`),
    ...range(5).map((at) => `message Config${at} {\n${types.map(field).join("\n")}\n}`),
    n < SERVICES ? "service Discovery { rpc Fetch(Config0) returns (Config1); }" : "",
  ].join("\n");
}

function tree(name, more) {
  const root = join(process.env.WIRECALL_HOME, name);
  for (const [path, text] of [...range(FILES).map((n) => [pathOf(n), source(n)]), ...more]) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return () =>
    timed(() => {
      const { stdout } = spawnSync(process.execPath, [CLI, "list", "--proto", root]);
      if (String(stdout).trim().split("\n").length !== SERVICES)
        throw new Error("Services are lost.");
    });
}

const whole = tree("whole", [
  ["ext/matcher.proto", `syntax = "proto3"; package ext; message Matcher {}`],
  [
    "rules/rules.proto",
    `syntax = "proto3"; package rules; import "google/protobuf/descriptor.proto";
    extend google.protobuf.FieldOptions { bool required = 5000; }`,
  ],
]);
const lacking = tree("lacking", [["mesh/broken.proto", "message {"]]);
const first = { whole: await whole(), lacking: await lacking() };
const again = await medians(5, { whole, lacking });
const times = (name) =>
  `${figure(first[name], "ms")}, then ${figure(again[name], "ms")} from the cache`;
report("list, on a whole tree", times("whole"));
report("list, with two dependencies missing and a broken file", times("lacking"), {
  text: "1.5 s from the cache",
  holds: again.lacking <= 1500,
});
