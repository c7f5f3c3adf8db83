// What the editors need of the schema's and the workspace's features.
import type { RequestSpec } from "#main/core/settings.ts";
import type { KnownVariable } from "#main/engine/editor/variables.ts";
import { activeRequest } from "../../shell/tabs.ts";

export const schemaRevision = (): number | undefined =>
  activeRequest()?.spec.method ? 0 : undefined;
export const showDefinition = (_symbol: string): void => {};
export const knownVariables = (): KnownVariable[] | undefined => undefined;
export const describeVariable = (name: string): string => name;
export const inheritedSettings = (): RequestSpec => ({});
export const originOf = (_setting: string): string | undefined => undefined;
