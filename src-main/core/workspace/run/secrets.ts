// The secrets that a run has seen. A later reply may hold any of them.
import type { Client } from "../../client/pool.ts";
import type { MetadataEntry } from "../../settings.ts";
import { createReplyMask, type Mask } from "../checks/masking.ts";
import type { Scope, ScopeFile } from "../scope.ts";
import { processName } from "../variables/built-in.ts";
import { credentialsOf } from "../variables/credentials.ts";
import { readDotEnv } from "../variables/dot-env.ts";
import { createVariables } from "../variables/lookup.ts";

export interface SeenSecrets {
  /** `row` is the number of the data row that they came with. */
  add(values: Iterable<string>, row?: number): void;
  /** Takes all that are known by now out of a text. */
  mask: Mask;
  /** The same without those of earlier rows, for texts that hold nothing of a reply. It is quick. */
  maskOwn: Mask;
}

/** Rows can bring a secret each without end, and memory must not grow with them. */
const MOST_OF_ROWS = 1000;

export function createSeenSecrets(): SeenSecrets {
  const [lasting, ofRows] = [new Set<string>(), new Set<string>()];
  let latest = { row: 0, values: new Set<string>() };
  let masks: { all?: Mask; own?: Mask } = {};
  return {
    add(values, row = 1) {
      // What the first row has may be the workspace's, which every row has.
      if (row > 1 && row !== latest.row) latest = { row, values: new Set() };
      for (const value of values) {
        if (lasting.has(value)) continue;
        for (const set of row > 1 ? [ofRows, latest.values] : [lasting]) set.add(value);
        masks = {};
      }
      for (const oldest of ofRows) {
        if (ofRows.size <= MOST_OF_ROWS) break;
        ofRows.delete(oldest);
      }
    },
    mask: (text) =>
      (masks.all ??= createReplyMask([...latest.values, ...lasting, ...ofRows]))(text),
    maskOwn: (text) => (masks.own ??= createReplyMask([...lasting, ...latest.values]))(text),
  };
}

/** Tells what a client's calls carry, with the tokens in it that a command or a server supplied. */
export function watchMetadata(
  client: Client,
  listener: (metadata: MetadataEntry[], credentials: string[]) => void,
): void {
  const fetch = client.metadata.bind(client);
  client.metadata = async (signal) => {
    const metadata = await fetch(signal);
    listener(metadata, credentialsOf({ metadata, auth: client.settings.auth }));
    return metadata;
  };
}

/** One that cannot be read fails only the requests that use it. */
function dotEnvOf({ root }: Scope): ReadonlyMap<string, string> | undefined {
  try {
    return root === undefined ? undefined : readDotEnv(root).values;
  } catch {
    return undefined;
  }
}

/**
 * The values of the secrets that a scope declares, whether a request uses them or not. No command
 * is run for this. The keychain, which may ask the user, is read only where `isThorough` is set.
 */
export async function secretsAtHand(
  scope: Scope,
  files: ScopeFile[],
  isThorough: boolean,
): Promise<string[]> {
  const variables = createVariables(scope, files);
  const names = files.flatMap((file) => file.secrets);
  const dotEnv = names.length > 0 ? dotEnvOf(scope) : undefined;
  const values: (string | undefined)[] = [];
  for (const name of names) {
    values.push(dotEnv?.get(processName(name)));
    values.push(process.env[processName(name)], scope.given?.get(name), scope.captured?.get(name));
    if (isThorough) values.push((await variables.find(name).catch(() => undefined))?.value);
  }
  return values.filter((value) => value !== undefined);
}
