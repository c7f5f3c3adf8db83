/** Each has a token for the light theme and one for the dark. */
export const LABEL_COLORS = ["red", "orange", "yellow", "green", "blue", "purple", "gray"];

/** A colour from a workspace's file, for CSS. Anything but a name or hex digits is no colour. */
export function labelColor(written = ""): string | undefined {
  const color = written.trim().toLowerCase();
  if (LABEL_COLORS.includes(color)) return `var(--label-${color})`;
  return /^(#[\da-f]+|[a-z]+)$/.test(color) && CSS.supports("color", color) ? color : undefined;
}
