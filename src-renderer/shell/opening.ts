import { engine } from "../bridge/engine.ts";
import { showError } from "../ui/toasts.ts";
import { features } from "./registry.ts";

/** Opens workspaces, .proto files, folders and protosets, each by the feature that knows it. */
export function openPaths(paths: string[]): void {
  engine.app
    .identify(paths)
    .then(async (opened) => {
      for (const { open } of features) await open?.(opened);
    })
    .catch(showError);
}
