import type { CallKind } from "#main/core/transport/call.ts";
import type { Icon } from "../../ui/icon.ts";

/** One line of a search. */
export interface Result {
  id: string;
  title: string;
  /** Beside the title, such as where it belongs. */
  detail?: string;
  /** At the line's end: what kind of thing it is, or its shortcut. */
  hint?: string;
  icon?: Icon;
  callKind?: CallKind;
  run: () => unknown;
}
