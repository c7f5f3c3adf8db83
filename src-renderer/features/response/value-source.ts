import type { Span } from "#main/core/codec/body/syntax/tree.ts";
import type { ValueInfo } from "#main/engine/calls/state.ts";
import type { ValueForm } from "#main/engine/calls/value-operations.ts";
import type { TabRequest } from "#main/engine/request.ts";

/** The values of a text that is on screen, by their offsets in it. */
export interface ValueSource {
  /** Its schema has the types that bytes can be read as. */
  request: TabRequest;
  describe(offset: number): Promise<ValueInfo | undefined>;
  text(offset: number, as: ValueForm): Promise<string>;
  excerpt(span: Span): Promise<string>;
  save(offset: number, path: string): Promise<void>;
}

interface Operations<Of> {
  value(input: { of: Of; offset: number }): Promise<ValueInfo | undefined>;
  valueText(input: { of: Of; offset: number; as: ValueForm }): Promise<string>;
  excerpt(input: { of: Of } & Span): Promise<string>;
  saveValue(input: { of: Of; offset: number; path: string }): Promise<void>;
}

/** `area` is `engine.calls` or `engine.history`, and `of` names the text there. */
export function valueSource<Of>(area: Operations<Of>, of: Of, request: TabRequest): ValueSource {
  return {
    request,
    describe: (offset) => area.value({ of, offset }),
    text: (offset, as) => area.valueText({ of, offset, as }),
    excerpt: ({ start, end }) => area.excerpt({ of, start, end }),
    save: (offset, path) => area.saveValue({ of, offset, path }),
  };
}
