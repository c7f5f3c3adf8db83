// Where the new requests will go, read back from the workspace. Nothing is connected to.
import type { Destination } from "./report.ts";
import { parentOf } from "../files/layout.ts";
import { mergeLayers } from "../inherit.ts";
import { readScope } from "../scope.ts";
import { createExpander } from "../variables/expand.ts";
import { createVariables } from "../variables/lookup.ts";

/** `requests` holds each file's own address, by its path. */
export async function destinationsOf(
  root: string,
  environments: string[],
  requests: Map<string, string | undefined>,
): Promise<Destination[]> {
  const result: Destination[] = [];
  for (const environment of environments.length > 0 ? environments : [undefined]) {
    async function fill(folder: string, own?: string): Promise<string> {
      const scope = { root, environment, folder };
      const files = readScope(scope);
      const address = own ?? mergeLayers(files).settings.address ?? "";
      const expander = createExpander(scope, createVariables(scope, files), {
        lenient: true,
        keepBuiltIns: true,
        hide: ({ name }) => `{{${name}}}`,
      });
      return (await expander.expand(address, "the address").catch(() => address)).trim();
    }
    const [filled, counts] = [new Map<string, string>(), new Map<string, number>()];
    for (const [file, own] of requests) {
      const key = `${parentOf(file)}\n${own ?? ""}`;
      const address = filled.get(key) ?? (await fill(parentOf(file), own));
      filled.set(key, address);
      counts.set(address, (counts.get(address) ?? 0) + 1);
    }
    for (const [address, count] of counts) result.push({ environment, address, requests: count });
  }
  return result;
}
