// What an engine remembers between calls, and never writes down.
import { randomUUID } from "node:crypto";
import { MIB } from "../../core/limits.ts";
import type { RequestSpec } from "../../core/settings.ts";
import type { NewSnapshot } from "../../core/workspace/replies/snapshot.ts";
import { createLedger, type Ledger } from "../../core/workspace/run/ledger.ts";
import { perEngine } from "../context.ts";
import type { EngineContext } from "../context.ts";
import { inTurn, type InTurn } from "../../core/in-turn.ts";
import type { RequestOrigin } from "../request.ts";

type Standing = Pick<RequestOrigin, "workspace" | "environment">;

/** The data row that Send uses for a request. */
export interface ChosenRow {
  data: string;
  number: number;
  /** None while it cannot be read. */
  values?: ReadonlyMap<string, string>;
}

/** What calls have left behind, apart for each workspace and environment. */
interface Session {
  captured: Map<string, string>;
  ledger: Ledger;
  /** Two tabs that are sent together must not both log in. */
  turn: InTurn;
}

export interface Memory {
  session(origin?: Standing): Session;
  captured(origin?: Standing): Map<string, string>;
  /** Forgets the captures, and which needs have run. */
  forget(origin?: Standing): void;
  chosenRow(origin?: RequestOrigin): ChosenRow | undefined;
  chooseRow(origin: RequestOrigin, row: ChosenRow | undefined): void;
  row(origin?: RequestOrigin): ChosenRow["values"];
  /** Keeps a reply that the user may accept as a snapshot, and gives its name. */
  offer(snapshot: NewSnapshot): string;
  offered(name: string): NewSnapshot | undefined;
  noteSecrets(resolved: RequestSpec, secrets: string[]): void;
  /** A call's own secrets, and those used since, as by the later messages of its stream. */
  secretsSince(resolved: RequestSpec): string[];
  /** The secrets that any call has used lately. */
  secrets(): string[];
}

const MOST_SECRETS = 1000;
const MOST_OFFERS = 2000;
const MOST_OFFERED_CHARS = 64 * MIB;

function createOffers(): Pick<Memory, "offer" | "offered"> {
  const offers = new Map<string, NewSnapshot>();
  const sizeOf = ({ reply }: NewSnapshot): number => reply.body?.length ?? 0;
  let size = 0;
  return {
    offer(snapshot) {
      const name = randomUUID();
      offers.set(name, snapshot);
      size += sizeOf(snapshot);
      for (const [oldest, old] of offers) {
        if (offers.size <= MOST_OFFERS && size <= MOST_OFFERED_CHARS) break;
        offers.delete(oldest);
        size -= sizeOf(old);
      }
      return name;
    },
    offered: (name) => offers.get(name),
  };
}

export const memoryOf: (context: EngineContext) => Memory = perEngine((): Memory => {
  const sessions = new Map<string, Session>();
  const rows = new Map<string, ChosenRow | undefined>();
  const calls = new WeakMap<RequestSpec, { turn: number; secrets: string[] }>();
  const lastUse = new Map<string, number>();
  let turn = 0;
  const placeOf = (origin?: RequestOrigin): string =>
    JSON.stringify([origin?.workspace, origin?.file, origin?.folder]);

  function session(origin?: Standing): Session {
    const key = JSON.stringify([origin?.workspace, origin?.environment]);
    const captured = new Map<string, string>();
    const known = sessions.get(key) ?? { captured, ledger: createLedger(captured), turn: inTurn() };
    sessions.set(key, known);
    return known;
  }

  return {
    ...createOffers(),
    session,
    captured: (origin) => session(origin).captured,
    forget(origin) {
      const known = session(origin);
      known.captured.clear();
      known.ledger = createLedger(known.captured);
    },
    chosenRow: (origin) => rows.get(placeOf(origin)),
    chooseRow: (origin, row) =>
      void (row ? rows.set(placeOf(origin), row) : rows.delete(placeOf(origin))),
    row: (origin) => rows.get(placeOf(origin))?.values,
    noteSecrets(resolved, secrets) {
      calls.set(resolved, { turn: ++turn, secrets });
      for (const secret of secrets) {
        lastUse.delete(secret);
        lastUse.set(secret, turn);
      }
      for (const oldest of lastUse.keys()) {
        if (lastUse.size <= MOST_SECRETS) break;
        lastUse.delete(oldest);
      }
    },
    secretsSince(resolved) {
      const own = calls.get(resolved) ?? { turn: 0, secrets: [] };
      const later = [...lastUse].filter(([, used]) => used > own.turn).map(([secret]) => secret);
      return [...own.secrets, ...later];
    },
    secrets: () => [...lastUse.keys()],
  };
});
