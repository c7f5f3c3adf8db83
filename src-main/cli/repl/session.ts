import type { Client, Pool } from "../../core/client/pool.ts";
import type { BytesFormat } from "../../core/codec/print/bytes.ts";
import { isReflectionService, type Schema } from "../../core/schema/schema.ts";
import type { RequestSettings } from "../../core/settings.ts";
import { withSchema } from "../client.ts";
import { isSelected, packageOf, type Selection } from "../selection.ts";
import type { Console } from "./console.ts";

/** All that the REPL keeps between two commands. */
export interface Session {
  readonly console: Console;
  readonly pool: Pool;
  readonly mask: (text: string) => string;
  /** How replies show bytes, unless a call says otherwise. */
  readonly bytes?: BytesFormat;
  settings: RequestSettings;
  selection: Selection;
  /** The messages of each method's last call, for --repeat. */
  readonly sent: Map<string, Uint8Array[]>;
  lastMethod?: string;
}

export function clientOf({ pool, settings }: Session): Client {
  return pool.client(settings);
}

/** Asks the schema something. Ctrl+C gives up the wait. */
export function inSchema<T>(session: Session, ask: (schema: Schema) => T | Promise<T>): Promise<T> {
  return session.console.cancellable((signal) => withSchema(clientOf(session), ask, signal));
}

/** Reflection and health are on most servers, and are not what a person has come to call. */
function ownServices(names: string[]): string[] {
  const own = names.filter(
    (name) => !isReflectionService(name) && !name.startsWith("grpc.health."),
  );
  return own.length > 0 ? own : names;
}

/** Makes the selection as exact as the schema allows: an only package, and an only service. */
export async function narrowSelection(session: Session, schema: Schema): Promise<void> {
  const all = await schema.serviceNames();
  const names = ownServices(all.filter((name) => isSelected(name, session.selection)));
  const [first, second] = names;
  if (first === undefined || names.some((name) => packageOf(name) !== packageOf(first))) return;
  session.selection = {
    package: packageOf(first),
    service: second === undefined ? first : undefined,
  };
}

export function promptOf({ selection, settings, mask }: Session): string {
  const selected = selection.service ?? selection.package;
  return `${selected ? `${selected}@` : ""}${mask(settings.address ?? "wirecall")}> `;
}
