import { format, resolveConfig } from "prettier";
import { expect, test } from "vitest";
import { z } from "zod";
import * as formats from "#main/core/workspace/files/formats.ts";
import { replyShape } from "#main/core/workspace/replies/format.ts";

// After a change to the format, `npx vitest run json-schema -u` writes the files again.
test.each([
  ["wirecall", formats.rootShape],
  ["environment", formats.environmentShape],
  ["folder", formats.folderShape],
  ["request", formats.requestShape],
  ["reply", replyShape],
])("the published %s schema is the one that Wirecall reads by", async (name, shape) => {
  const schema = z.toJSONSchema(shape, {
    target: "draft-7",
    io: "input",
    override({ jsonSchema }) {
      // Wirecall reads an unquoted 8443 or true as the text that was typed.
      if (
        jsonSchema.type === "string" &&
        !jsonSchema.enum &&
        !jsonSchema.const &&
        !jsonSchema.pattern
      ) {
        jsonSchema.type = ["string", "number", "boolean"];
      }
    },
  });
  const file = `resources/workspace-schema/${name}.json`;
  const json = JSON.stringify({ title: `Wirecall ${name} file, format 1`, ...schema });
  const text = await format(json, { ...(await resolveConfig(file)), filepath: file });
  await expect(text).toMatchFileSnapshot(`../../../${file}`);
});
