// The servers that the user has called, each with the settings that belong to it.
import { z } from "zod";
import { WirecallError } from "../../core/errors.ts";
import { homePath } from "../../core/home.ts";
import { readStored, writeStored } from "../../core/stored.ts";
import { serverKey, type ServerSettings, serverSettingsOf } from "../../core/workspace/server.ts";
import { requestSettingsShape } from "../../core/workspace/shapes.ts";
import type { SecretPlace } from "../../core/workspace/variables/secrets.ts";
import { inTurn } from "../../core/in-turn.ts";
import { operation } from "../operation.ts";
import { createSealer } from "../sealed.ts";

export interface Server {
  /** As it was last typed. */
  address: string;
  name?: string;
  pinned?: boolean;
  /** When it last answered, in milliseconds since 1970. Absent for one that never has. */
  usedAt?: number;
  /** The workspace that was open when its settings were entered. They may use its variables. */
  workspace?: string;
  settings: ServerSettings;
  /** Where its credentials are, if it has any. Those that were in memory are lost at a quit. */
  credentials?: SecretPlace | "lost";
}

const VERSION = 1;
/** Named and pinned servers do not count. */
const MOST_RECENT = 50;

const serverShape = z.object({
  address: z.string().trim().min(1),
  name: z.string().trim().optional(),
  pinned: z.boolean().optional(),
  usedAt: z.number().optional(),
  workspace: z.string().optional(),
  settings: requestSettingsShape.transform(serverSettingsOf).optional(),
});
const storedShape = serverShape.extend({ stamp: z.string().optional() });

type StoredServer = z.infer<typeof storedShape>;

const listPath = (): string => homePath("servers.json");

async function read(): Promise<StoredServer[]> {
  const stored = await readStored(listPath(), VERSION);
  const servers = z.array(storedShape).safeParse(stored ? stored.servers : []).data;
  if (servers) return servers;
  throw new WirecallError("file", `${listPath()} does not hold a list of servers.`, {
    fix: "Repair the file, or move it away to start afresh.",
  });
}

export function createArea() {
  const turn = inTurn();
  const sealer = createSealer("server");

  async function unseal({ stamp, settings = {}, ...server }: StoredServer): Promise<Server> {
    const found = await sealer.unseal(serverKey(server.address), [settings], stamp);
    const credentials = found.lost ? "lost" : found.place;
    return { ...server, settings: found.settings[0] ?? {}, credentials };
  }

  async function write(kept: StoredServer[], gone: StoredServer[]): Promise<void> {
    await writeStored(listPath(), VERSION, { servers: kept });
    for (const server of gone) {
      // Reading them tells the sealer that there is an entry to drop.
      await unseal(server);
      await sealer.drop(serverKey(server.address));
    }
  }

  async function change(changes: z.infer<typeof serverShape>): Promise<SecretPlace | undefined> {
    const key = serverKey(changes.address);
    const all = await read();
    const old = all.find(({ address }) => serverKey(address) === key);
    const sealed = changes.settings && sealer.seal(key, [changes.settings]);
    const server = {
      ...old,
      ...changes,
      ...(sealed && {
        settings: sealed.masked[0],
        stamp: sealed.stamp,
        workspace: changes.workspace,
      }),
    };
    const newestFirst = [server, ...all.filter((other) => other !== old)];
    const gone = newestFirst.filter(({ name, pinned }) => !name && !pinned).slice(MOST_RECENT);
    await write(
      newestFirst.filter((other) => !gone.includes(other)),
      gone,
    );
    return sealed?.stored;
  }

  async function forget(address: string): Promise<void> {
    const all = await read();
    const gone = all.filter((server) => serverKey(server.address) === serverKey(address));
    await write(
      all.filter((server) => !gone.includes(server)),
      gone,
    );
  }

  return {
    list: operation(z.void(), () => turn(async () => Promise.all((await read()).map(unseal)))),
    /** What is left out stays as it is. Gives where the credentials among `settings` are kept. */
    change: operation(serverShape, (changes) => turn(() => change(changes))),
    forget: operation(z.object({ address: z.string() }), ({ address }) =>
      turn(() => forget(address)),
    ),
  };
}
