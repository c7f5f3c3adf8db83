import { readFileSync } from "node:fs";
import { packagePath } from "../core/resources.ts";

export function version(): string {
  const manifest = readFileSync(packagePath("package.json"), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}
