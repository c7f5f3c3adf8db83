// Keeps the credentials of stored settings in the keychain, or in memory where there is none.
// The file holds a mask in place of each, and a stamp that ties it to the keychain's entry.
import { createHash, randomUUID } from "node:crypto";
import { z } from "zod";
import { homePath } from "../core/home.ts";
import type { RequestSettings } from "../core/settings.ts";
import { isLiteral, mapCredentials, MASK } from "../core/workspace/variables/credentials.ts";
import {
  readAccount,
  type SecretPlace,
  writeAccount,
} from "../core/workspace/variables/secrets.ts";
import { inTurn } from "../core/in-turn.ts";

/** A locked keychain waits for its password, and nothing else should wait that long. */
const PATIENCE_MS = 2000;

const entryShape = z.object({ stamp: z.string(), values: z.array(z.string()) });

export interface Sealed<T> {
  /** The settings, fit for a file. */
  masked: T[];
  /** Absent when they hold no credential. */
  stamp?: string;
  /** Settles once the keychain has the values, or has kept us waiting. */
  stored: Promise<SecretPlace | undefined>;
}

export interface Sealer {
  /** `spared` values stay as they are. */
  seal<T extends RequestSettings>(owner: string, all: T[], spared?: string[]): Sealed<T>;
  /** `lost` says that the credentials could not be had, and are left empty. */
  unseal<T extends RequestSettings>(
    owner: string,
    all: T[],
    stamp: string | undefined,
  ): Promise<{ settings: T[]; lost: boolean; place?: SecretPlace }>;
  drop(owner: string): Promise<unknown>;
}

function parseEntry(text: string | undefined): z.infer<typeof entryShape> | undefined {
  try {
    return entryShape.parse(JSON.parse(text ?? ""));
  } catch {
    return undefined;
  }
}

/** `kind` starts the names of its entries in the keychain. */
export function createSealer(kind: "server" | "draft"): Sealer {
  const home = createHash("sha256").update(homePath()).digest("hex").slice(0, 16);
  const accountOf = (owner: string): string => `${kind}/${home}/${owner}`;
  const known = new Map<string, Omit<Sealed<never>, "masked"> & { values: string[] }>();
  const turn = inTurn();

  function write(owner: string, text: string): Promise<SecretPlace | undefined> {
    const waited = new Promise<undefined>((resolve) => {
      setTimeout(() => resolve(undefined), PATIENCE_MS).unref();
    });
    return Promise.race([turn(() => writeAccount(accountOf(owner), text)), waited]);
  }

  const drop: Sealer["drop"] = async (owner) => known.delete(owner) && write(owner, "");

  return {
    drop,
    seal(owner, all, spared = []) {
      const values: string[] = [];
      const hide = (value: string): string => {
        if (value !== MASK && (!isLiteral(value) || spared.includes(value))) return value;
        values.push(value);
        return MASK;
      };
      const masked = all.map((settings) => mapCredentials(settings, hide));
      if (values.length === 0) return { masked, stored: drop(owner).then(() => undefined) };
      let entry = known.get(owner);
      if (!entry || JSON.stringify(entry.values) !== JSON.stringify(values)) {
        const stamp = randomUUID();
        entry = { stamp, values, stored: write(owner, JSON.stringify({ stamp, values })) };
        known.set(owner, entry);
      }
      return { masked, stamp: entry.stamp, stored: entry.stored };
    },
    async unseal(owner, all, stamp) {
      if (stamp === undefined) return { settings: all, lost: false };
      const found = await turn(() => readAccount(accountOf(owner)));
      const entry = parseEntry(found?.value);
      const values = entry?.stamp === stamp ? entry.values : [];
      known.set(owner, { stamp, values, stored: Promise.resolve(found?.source) });
      let next = 0;
      const show = (value: string): string => (value === MASK ? (values[next++] ?? "") : value);
      const settings = all.map((one) => mapCredentials(one, show));
      return { settings, lost: values.length === 0, place: found?.source };
    },
  };
}
