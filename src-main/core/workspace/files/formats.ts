// The four kinds of file in a workspace, format 1.
import { z } from "zod";
import { requestSettingsShape, requestSpecShape, schemaSettingsShape } from "../shapes.ts";

export const FORMAT_VERSION = 1;

const name = z.string().optional().describe("Shown in place of the file's name.");
const description = z.string().optional().describe("A note for the people who read this file.");
const defaults = requestSettingsShape.optional().describe("Settings that requests inherit.");
const variables = z
  .record(z.string(), z.string())
  .optional()
  .describe("Values for {{name}}. One may use another.");
const secrets = z
  .array(z.string())
  .optional()
  .describe("Names only. Values come from process variables, .env or the keychain.");
const secretCommands = z
  .record(z.string(), z.string())
  .optional()
  .describe("A command for each secret, which prints its value. It needs the user's trust.");

export const rootShape = z.object({
  version: z.literal(FORMAT_VERSION).describe("The workspace format."),
  name,
  description,
  variables,
  secrets,
  secretCommands,
  defaults,
  decoder: z
    .record(z.string(), schemaSettingsShape)
    .optional()
    .describe("The decoder's schema by host: an exact name, *.example.com, or * for all others."),
});

export const environmentShape = z.object({
  description,
  color: z
    .string()
    .optional()
    .describe(
      'Shown around the address: red, orange, yellow, green, blue, purple, gray or "#rrggbb".',
    ),
  confirm: z.boolean().optional().describe("The window asks before it sends, runs or loads here."),
  variables,
  secrets,
  secretCommands,
  defaults,
});

export const folderShape = z.object({
  name,
  description,
  order: z
    .array(z.string())
    .optional()
    .describe("File names without .yaml. The rest follow in the natural order of their names."),
  needs: requestSpecShape.shape.needs,
  variables,
  defaults,
});

const { method, ...afterMethod } = requestSpecShape.shape;
export const requestShape = z.object({ name, description, method, ...afterMethod });

export type EnvironmentFile = z.infer<typeof environmentShape>;
export type FolderFile = z.infer<typeof folderShape>;
export type RequestFile = z.infer<typeof requestShape>;
