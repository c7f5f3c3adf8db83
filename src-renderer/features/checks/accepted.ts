import type { SnapshotReview } from "#main/core/client/result.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";

/** The offered replies that the user has accepted, and how many snapshots were written in all. */
export const accepted: Store<{ offers: string[]; writes: number }> = createStore({
  offers: [] as string[],
  writes: 0,
});

export function isAccepted(snapshot: SnapshotReview | undefined): boolean {
  return snapshot?.offer !== undefined && accepted.state.offers.includes(snapshot.offer);
}
