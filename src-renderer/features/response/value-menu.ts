// The menu of a value, as far as it is the same for a call and for the history.
import type { Reading, ValueInfo } from "#main/engine/calls/state.ts";
import type { TabRequest } from "#main/engine/request.ts";
import { download } from "../../bridge/downloads.ts";
import { host } from "../../bridge/host.ts";
import { eventAt, type MenuItem, showMenu } from "../../ui/menu.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";
import { copyText, showToast } from "../../ui/toasts.ts";
import { fromBase64 } from "../editor/bytes.ts";
import { choices, chooseReading } from "./choices.ts";
import { pathEnd } from "./format.ts";
import type { ValueSource } from "./value-source.ts";

export interface ValueDialogs {
  /** The field whose message type is being chosen. */
  typeFor?: { field: string; request: TabRequest };
  picture?: { name: string; url: string };
}

export const valueDialogs: Store<ValueDialogs> = createStore<ValueDialogs>({});

const READINGS: [Extract<Reading, string> | undefined, string][] = [
  [undefined, "Automatic"],
  ["text", "Text"],
  ["json", "JSON"],
  ["hex", "Hex"],
  ["uuid", "UUID"],
  ["picture", "Picture"],
  ["base64", "Base64 alone"],
];

function readingItem(field: string, request: TabRequest, at: MouseEvent): MenuItem {
  const chosen = choices.getState().readings[field];
  const typeName = typeof chosen === "object" ? chosen.message : undefined;
  const items: MenuItem[] = [
    ...READINGS.map(([reading, label]) => ({
      label,
      checked: reading === chosen,
      run: () => chooseReading(field, reading),
    })),
    {
      label: "A message…",
      detail: typeName && pathEnd(typeName),
      checked: typeName !== undefined,
      run: () => valueDialogs.setState({ typeFor: { field, request } }),
    },
  ];
  return {
    label: "Read as…",
    detail: typeName ? pathEnd(typeName) : READINGS.find(([reading]) => reading === chosen)?.[1],
    run: () => showMenu(items, eventAt(at.x, at.y)),
  };
}

async function save(
  source: ValueSource,
  offset: number,
  { name, bytes }: ValueInfo,
): Promise<void> {
  const ending = bytes ? (bytes.picture?.toLowerCase() ?? "bin") : "txt";
  // A map's key comes from the server, and must not lead to another folder.
  const file = `${name.replace(/[^\p{L}\p{N}_-]+/gu, "-").slice(0, 80)}.${ending}`;
  if (host.restricted) {
    const text = await source.text(offset, "plain");
    return download(file, [((bytes && fromBase64(text)) ?? text) as BlobPart]);
  }
  const path = await host.pickSavePath({ title: "Save the value", name: file });
  if (path === undefined) return;
  await source.save(offset, path);
  showToast({ text: `Saved the value to ${path}.` });
}

/** `more` gives the items that act on a request or a stream. */
export async function valueItems(
  source: ValueSource,
  offset: number,
  at: MouseEvent,
  more: (value: ValueInfo) => MenuItem[] = () => [],
): Promise<MenuItem[]> {
  const value = await source.describe(offset);
  if (!value) return [];
  const { name, path, bytes } = value;
  const copy = (as: "plain" | "reading", what: string) => async (): Promise<void> =>
    copyText(await source.text(offset, as), what);
  const showPicture = async (): Promise<void> =>
    valueDialogs.setState({ picture: { name, url: await source.text(offset, "picture") } });
  const groups: (MenuItem | false | undefined | "")[][] = [
    [
      { label: "Copy the value", detail: bytes && "base64", run: copy("plain", "the value") },
      bytes?.hasReading && { label: "Copy its reading", run: copy("reading", "the reading") },
      { label: "Copy the path", detail: pathEnd(path), run: () => copyText(path, "the path") },
    ],
    more(value),
    [
      bytes?.field && readingItem(bytes.field, source.request, at),
      bytes?.picture && { label: "Open the picture", run: showPicture },
      { label: "Save to a file…", run: () => save(source, offset, value) },
    ],
  ];
  return groups
    .map((group) => group.filter((item) => !!item) as MenuItem[])
    .filter((group) => group.length > 0)
    .flatMap((group, place) => (place === 0 ? group : ["separator" as const, ...group]));
}
