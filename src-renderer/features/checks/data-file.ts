import type { PickOptions } from "#main/engine/host.ts";

export const PICK_DATA: PickOptions = {
  title: "Choose a data file",
  kind: "file",
  extensions: ["csv", "tsv", "json", "ndjson", "jsonl"],
};
