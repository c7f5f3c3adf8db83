import { ESLint } from "eslint";
import { expect, test } from "vitest";

const eslint = new ESLint();

test.each([
  ["src-main/core/auth/x.ts", "../schema/load.ts", "comes after it"],
  ["src-main/core/x.ts", "../engine/engine.ts", "core may not import engine"],
  ["src-main/engine/x.ts", "electron", "Only desktop"],
  ["src-renderer/features/x/x.ts", "#main/core/preferences.ts", "holds Node"],
  ["src-main/core/errors.ts", "./files.ts", "cycle"],
  ["src-renderer/features/x/x.ts", "#main/core/errors.ts", undefined],
  ["src-renderer/state/x.ts", "../features/editor/body.ts", "state may not import features"],
  ["src-renderer/features/editor/x.ts", "../form/spot.ts", "editor -> form -> editor"],
  ["src-renderer/features/decoder/x.ts", "../history/entries.ts", "response -> decoder"],
  ["src-renderer/features/form/x.ts", "../editor/body.ts", undefined],
])("the layer rule judges %s importing %s", async (filePath, specifier, fault) => {
  const [{ messages }] = await eslint.lintText(`import "${specifier}";\n`, { filePath });
  expect(messages.map(({ message }) => message)).toEqual(
    fault ? [expect.stringContaining(fault)] : [],
  );
});
