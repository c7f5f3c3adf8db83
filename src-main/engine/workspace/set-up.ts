// What the page asks about a request's needs, data rows and snapshot.
import { z } from "zod";
import { folderShape } from "../../core/workspace/files/formats.ts";
import { FOLDER_FILE, isWithin, REQUESTS } from "../../core/workspace/files/layout.ts";
import { loadFile, updateFile } from "../../core/workspace/files/store.ts";
import { relativePath } from "../../core/workspace/paths.ts";
import { pickedAmong } from "../../core/workspace/picked.ts";
import { isMet } from "../../core/workspace/run/ledger.ts";
import type { EngineContext } from "../context.ts";
import type { InTurn } from "../../core/in-turn.ts";
import { operation } from "../operation.ts";
import { type TabRequest, tabRequestShape } from "../request.ts";
import { loadRow, needsOfTab } from "./before-send.ts";
import { memoryOf } from "./memory.ts";
import { guardedNeeds } from "./target.ts";

export interface NeedView {
  path: string;
  /** False when the next Send runs it first. */
  isMet: boolean;
}

const snapshots = (): Promise<typeof import("./snapshots.ts")> => import("./snapshots.ts");
const aRequest = z.object({ request: tabRequestShape });
const aFolder = z.object({
  root: z.string(),
  path: z.string().refine((path) => isWithin(path, REQUESTS)),
});

async function viewNeeds(context: EngineContext, request: TabRequest): Promise<NeedView[]> {
  const needs = await needsOfTab(request);
  const { ledger } = memoryOf(context).session(request.origin);
  return needs.map((path) => ({ path, isMet: isMet(ledger, path, needs) }));
}

export function createOperations(context: EngineContext, turn: InTurn) {
  return {
    /** All that a request needs, directly or not, in the order in which it runs. */
    needs: operation(aRequest, ({ request }) => viewNeeds(context, request)),
    guardedNeeds: operation(aRequest, ({ request }) => guardedNeeds(context, request)),
    folderNeeds: operation(
      aFolder,
      ({ root, path }) => loadFile(root, `${path}/${FOLDER_FILE}`, folderShape)?.data.needs ?? [],
    ),
    setFolderNeeds: operation(aFolder.extend({ needs: z.array(z.string()) }), async (input) => {
      const needs = input.needs.length > 0 ? input.needs : undefined;
      const file = `${input.path}/${FOLDER_FILE}`;
      // A name that leads nowhere is refused now, and not at the next run.
      const { readNeeds } = await import("../../core/workspace/run/needs.ts");
      readNeeds(input.root).named(needs);
      await turn(() => updateFile(input.root, file, folderShape, (data) => ({ ...data, needs })));
    }),

    /** The row that Send uses. With `number`, that one from now on. */
    row: operation(aRequest.extend({ number: z.int().min(1).optional() }), (input, { signal }) =>
      loadRow(context, input.request, signal, input.number),
    ),
    /** A file that the user has chosen in a dialog, as `data` names it. None for any other path. */
    pickedData: operation(
      z.object({ root: z.string(), path: z.string() }),
      async ({ root, path }) => {
        if ((await pickedAmong([path])).length === 0) return undefined;
        const { allowData } = await import("../../core/workspace/data/data-file.ts");
        await turn(() => allowData(root, path));
        return relativePath(root, path);
      },
    ),

    snapshot: operation(aRequest, async ({ request }) =>
      (await snapshots()).viewSnapshot(context, request),
    ),
    /** Saves the reply of an open call. */
    saveSnapshot: operation(aRequest.extend({ id: z.string() }), ({ id, request }) =>
      turn(async () => (await snapshots()).saveSnapshot(context, id, request)),
    ),
    /** Saves the reply that a failed comparison has offered. */
    acceptSnapshot: operation(z.object({ offer: z.string() }), ({ offer }) =>
      turn(async () => (await snapshots()).acceptSnapshot(context, offer)),
    ),
  };
}
