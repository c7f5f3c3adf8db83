// The bodies and HAR files that the decoder has open. The engine holds their bytes.
import type { SchemaSettings } from "#main/core/settings.ts";
import type { InvokeOptions } from "#main/engine/contract.ts";
import type { SchemaChoice } from "#main/engine/decoder/naming.ts";
import type { BodyRef, CaptureSummary } from "#main/engine/decoder/state.ts";
import { engine } from "../../bridge/engine.ts";
import { host } from "../../bridge/host.ts";
import { showSidebar } from "../../shell/sidebar.ts";
import { currentRequest, openPage, tabs } from "../../shell/tabs.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";
import { showError } from "../../ui/toasts.ts";

/** How the user wants one body read, where that is not as it was found. */
export interface Choice {
  contentType?: string;
  type?: string;
  host?: string;
  frame?: number;
}

interface Captures {
  list: CaptureSummary[];
  /** With none, the page asks for bytes. */
  shown?: BodyRef;
  choices: Record<string, Choice>;
  /** Schema files for the decoder alone. */
  files?: SchemaSettings;
  pasted: string;
  opening: number;
}

export const captures: Store<Captures> = createStore<Captures>({
  list: [],
  choices: {},
  pasted: "",
  opening: 0,
});

const holds = new Map<string, AbortController>();
let pastes = 0;

export function keyOf({ capture, call, side }: BodyRef): string {
  return `${capture} ${call} ${side}`;
}

export function choose(ref: BodyRef, changes: Choice): void {
  const key = keyOf(ref);
  captures.setState(({ choices }) => ({
    choices: { ...choices, [key]: { ...choices[key], ...changes } },
  }));
}

export function showDecoder(): void {
  showSidebar("decoder");
  openPage({ page: "decoder", title: "Decoder" });
}

export function showBody(shown: BodyRef | undefined): void {
  captures.setState({ shown });
  showDecoder();
}

function firstBody({ id, calls }: CaptureSummary): BodyRef {
  return calls ? { capture: id, call: 0, side: "response" } : { capture: id };
}

export function closeCapture(id: string): void {
  holds.get(id)?.abort();
  holds.delete(id);
  captures.setState(({ list, shown }) => {
    const rest = list.filter((capture) => capture.id !== id);
    const last = rest.at(-1);
    return { list: rest, shown: shown?.capture === id ? last && firstBody(last) : shown };
  });
}

/** Resolves once the capture is listed. The operation behind it goes on until it is closed. */
function open(start: (options: InvokeOptions<CaptureSummary>) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  captures.setState(({ opening }) => ({ opening: opening + 1 }));
  return new Promise<void>((resolve, reject) => {
    let id: string | undefined;
    function onUpdate(capture: CaptureSummary): void {
      holds.set((id = capture.id), controller);
      captures.setState(({ list }) => ({ list: [...list, capture] }));
      showBody(firstBody(capture));
      resolve();
    }
    start({ signal: controller.signal, onUpdate }).catch((error: Error) => {
      if (id === undefined) reject(error);
      else closeCapture(id);
    });
  }).finally(() => captures.setState(({ opening }) => ({ opening: opening - 1 })));
}

export async function openText(text: string, kind?: "hex" | "base64"): Promise<void> {
  await open((options) =>
    engine.decoder.openText({ name: `Pasted ${pastes + 1}`, text, kind }, options),
  );
  pastes++;
}

export async function openFiles(paths: string[]): Promise<void> {
  for (const path of paths)
    await open((options) => engine.decoder.openFile({ path }, options)).catch(showError);
}

export async function chooseFiles(): Promise<void> {
  await openFiles(
    await host.pickPaths({ title: "Decode a body or a HAR file", kind: "file", multiple: true }),
  );
}

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve((reader.result as string).replace(/^[^,]*,?/, ""));
    reader.onerror = () => reject(new Error(`Cannot read ${file.name}.`));
    reader.readAsDataURL(file);
  });
}

const isProto = (path: string): boolean => /\.proto$/i.test(path);

export function useSchemaFiles(paths: string[]): void {
  const protosets = paths.filter((path) => /\.(protoset|binpb|pb|desc|bin)$/i.test(path));
  const protos = paths.filter((path) => !protosets.includes(path));
  if (paths.length > 0) captures.setState({ files: { protos, protosets } });
}

/** Takes a drop for the decoder, which the window would otherwise open as a schema. */
export async function takeDrop(event: DragEvent): Promise<void> {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length === 0) return;
  event.preventDefault();
  useSchemaFiles(files.flatMap((file) => host.pathOf(file) ?? []).filter(isProto));
  for (const file of files) {
    const path = host.pathOf(file);
    if (path && isProto(path)) continue;
    if (path) await openFiles([path]);
    else {
      const base64 = await base64Of(file);
      await open((options) => engine.decoder.openUpload({ name: file.name, base64 }, options));
    }
  }
}

export function schemaChoice(capturedHost: string | undefined): SchemaChoice {
  const { spec = {}, origin = tabs.state.origin } = currentRequest() ?? {};
  return {
    files: captures.state.files,
    host: capturedHost,
    request: { spec: { ...spec, body: undefined }, origin },
  };
}
