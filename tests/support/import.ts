import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { parentOf } from "#main/core/workspace/files/layout.ts";
import { importInto } from "#main/core/workspace/import/write.ts";
import { resolveRequest } from "#main/core/workspace/resolve.ts";
import { tempFolder } from "#support/temp.ts";

export function contents(root) {
  const files = readdirSync(root, { recursive: true }).filter((f) =>
    statSync(join(root, f)).isFile(),
  );
  return Object.fromEntries(files.map((file) => [file, readFileSync(join(root, file), "utf8")]));
}

/** Imports into a workspace that lies beside the source. */
export async function imported(files, path = Object.keys(files)[0]) {
  const folder = tempFolder(files);
  const report = await importInto(join(folder, path), join(folder, "ws"));
  const all = contents(report.root);
  const file = (name) => parse(all[name]);
  /** What a request comes to in an environment. Nothing is connected to. */
  async function resolved(name, environment, values = {}) {
    const request = report.requests.find((one) => one.endsWith(`/${name}.yaml`));
    const given = new Map(Object.entries(values));
    const scope = { root: report.root, environment, folder: parentOf(request), given };
    const options = { purpose: "view", askTrust: async () => true };
    return (await resolveRequest([{ file: request, settings: file(request) }], scope, options))
      .spec;
  }
  return { ...report, all, file, resolved, beside: (name) => join(folder, name) };
}
