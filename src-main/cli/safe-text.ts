// C0, DEL and C1, but for the tab and the line break. A lone carriage return can overwrite a line.
const CONTROLS = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]|\r(?!\n)/g;
const CONTROLS_AND_BREAKS = /[\0-\x1f\x7f-\x9f]/g;
// What changes the direction of the text after it, breaks its line, or hides it as an annotation.
const REORDERING = /[\u061c\u200e\u200f\u2028-\u202e\u2066-\u206f\ufff9-\ufffb]/g;

function escape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** For text whose other controls are escaped already, or are Wirecall's own. */
export function inReadingOrder(text: string): string {
  return text.replace(REORDERING, escape);
}

/**
 * Text that cannot steer a terminal. The escapes are those of JSON and of protobuf's text format,
 * so a printed message still means the same.
 */
export function safeText(text: string): string {
  return inReadingOrder(text.replace(CONTROLS, escape));
}

/** The same for a value that must stay on its line, such as a name in a list or a table. */
export function safeLine(text: string): string {
  return inReadingOrder(text.replace(CONTROLS_AND_BREAKS, escape));
}
