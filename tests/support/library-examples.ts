// The examples of docs/library.md, as programs that import the built package by its name.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "#main/core/resources.ts";
import { protosetOf } from "./schema.ts";
import { shopProto } from "./shop.ts";
import { tempFolder } from "./temp.ts";

const page = readFileSync(packagePath("docs/library.md"), "utf8");

export const EXAMPLES = [...page.matchAll(/^## (.*)\r?\n[^]*?^```js\r?\n([^]*?)^```/gm)].map(
  ([, title, code]) => ({
    title,
    code,
    output: [...code.matchAll(/\/\/ => (.*)/g)].map(([, line]) => `${line}\n`).join(""),
  }),
);

/** Runs a program with the demo and a free port in the place of those that the page names. */
export function startProgram(code: string, demo: string, port = 0) {
  const cwd = tempFolder({
    "main.mjs": code.replaceAll("localhost:50051", demo).replace(/\b8080\b/g, `${port}`),
    "shop.protoset": protosetOf(shopProto()),
  });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(packagePath(), join(cwd, "node_modules/wirecall"), "junction");
  const child = spawn(process.execPath, ["main.mjs"], {
    cwd,
    env: { ...process.env, FORCE_COLOR: undefined, NO_COLOR: undefined },
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk) => (output += chunk));
  return { child, output: () => output, exit: once(child, "close").then(([exit]) => exit) };
}
