// Which field of a message is selected. The tree, the hex view and the readings all follow it.
import type { FieldDetail, WireSource } from "#main/engine/decoder/state.ts";
import { engine } from "../../bridge/engine.ts";
import { pull } from "../../ui/pull.svelte.ts";

export interface Selection {
  readonly source: WireSource | undefined;
  /** Where the selected field starts. */
  readonly offset: number | undefined;
  readonly field: FieldDetail | undefined;
  readonly collapsed: number[];
  /** A row that the tree is to bring into view. It is a new object for each such wish. */
  readonly revealed: { row: number } | undefined;
  select(offset: number): void;
  toggle(offset: number): void;
  /** Selects the field that holds a byte, in the message that is shown or is about to be. */
  pick(byte: number, within?: { source: WireSource; key: string }): Promise<void>;
}

interface Place {
  key: string;
  offset?: number;
  collapsed: number[];
  revealed?: { row: number };
}

/** The selection starts afresh whenever `key` changes. */
export function createSelection(
  shown: () => { source: WireSource; key: string } | undefined,
): Selection {
  let chosen = $state.raw<Place>({ key: "", collapsed: [] });
  const message = $derived(shown());
  const key = $derived(message?.key ?? "");
  const place = $derived(chosen.key === key ? chosen : { key, collapsed: [] });
  const detail = pull(
    () =>
      message && place.offset !== undefined
        ? { source: message.source, offset: place.offset }
        : undefined,
    (input) => engine.decoder.inspect(input),
  );

  return {
    get source() {
      return message?.source;
    },
    get offset() {
      return place.offset;
    },
    get field() {
      return place.offset === undefined ? undefined : detail.value;
    },
    get collapsed() {
      return place.collapsed;
    },
    get revealed() {
      return place.revealed;
    },
    select: (offset) => void (chosen = { ...place, offset, revealed: undefined }),
    toggle(offset) {
      const others = place.collapsed.filter((at) => at !== offset);
      const collapsed = others.length < place.collapsed.length ? others : [...others, offset];
      chosen = { key, offset, collapsed };
    },
    async pick(byte, within = message) {
      if (within === undefined) return;
      const collapsed = within.key === key ? place.collapsed : [];
      const found = await engine.decoder.locate({ source: within.source, byte, collapsed });
      chosen = { key: within.key, collapsed, ...found, revealed: found && { row: found.row } };
    },
  };
}
