import type { Interaction } from "../settings.ts";

const said = new WeakMap<Interaction, Set<string>>();

/** For a warning that would otherwise come with every call or every connection. */
export function warnOnce(interaction: Interaction, text: string): void {
  const texts = said.get(interaction) ?? new Set();
  if (!texts.has(text)) interaction.warn?.(text);
  said.set(interaction, texts.add(text));
}
