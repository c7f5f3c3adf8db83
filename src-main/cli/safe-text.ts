// C0, DEL and C1, but for the tab and the line break. A lone carriage return can overwrite a line.
const CONTROLS = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]|\r(?!\n)/g;
const CONTROLS_AND_BREAKS = /[\0-\x1f\x7f-\x9f]/g;

function escape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/**
 * Text that cannot steer a terminal. The escapes are those of JSON and of protobuf's text format,
 * so a printed message still means the same.
 */
export function safeText(text: string): string {
  return text.replace(CONTROLS, escape);
}

/** The same for a value that must stay on its line, such as a name in a list or a table. */
export function safeLine(text: string): string {
  return text.replace(CONTROLS_AND_BREAKS, escape);
}
