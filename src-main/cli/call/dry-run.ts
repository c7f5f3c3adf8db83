import type { CallTarget } from "../../core/client/prepare.ts";
import type { BytesFormat } from "../../core/codec/print/bytes.ts";
import { createPrinter } from "../../core/codec/print/message.ts";
import type { MetadataEntry } from "../../core/settings.ts";
import { plural } from "../../core/text.ts";
import type { WireCall } from "../../core/transport/call.ts";
import { print } from "../output.ts";
import { safeLine } from "../safe-text.ts";
import { formatEntry } from "../status.ts";

/** Prints what a call would carry: each message as it was understood, and as its bytes in hex. */
export async function printDryRun(
  address: string | undefined,
  { descriptor, types }: CallTarget,
  call: Pick<WireCall, "method" | "kind" | "messages">,
  metadata: MetadataEntry[],
  bytesFormat: BytesFormat | undefined,
): Promise<void> {
  const printer = createPrinter(descriptor?.input, types, {
    unknownFields: true,
    bytes: bytesFormat,
  });
  const kind = descriptor ? ` (${call.kind})` : "";
  if (address !== undefined) await print(safeLine(`Address: ${address}`));
  await print(safeLine(`Method: ${call.method}${kind}`));
  await print(metadata.length > 0 ? "Metadata:" : "Metadata: none");
  for (const entry of metadata) await print(`  ${formatEntry(entry)}`);
  let count = 0;
  for await (const bytes of call.messages) {
    const hex = Buffer.from(bytes).toString("hex");
    await print(`Message ${++count} (${plural(bytes.length, "byte")}): ${hex}`.trimEnd());
    await print(await printer.print(bytes));
  }
  if (count === 0) await print("Messages: none");
}
