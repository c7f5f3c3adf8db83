// The value of a bytes field: base64, or one of {"text"}, {"hex"}, {"uuid"} and {"file"}.
import { plural } from "../../text.ts";
import { printableText } from "../print/bytes.ts";
import { readHex } from "../wire/byte-text.ts";
import { base64Digits, type Meant, meantAs, UUID } from "./base64.ts";
import { type Job, misnamed, mismatch, refuse, shown, warnOfChange } from "./job.ts";
import { BYTES_FORMS, type BytesForm, isBytesForm, spellBytes } from "./syntax/bytes-forms.ts";
import {
  excerpt,
  isLeaf,
  isNull,
  type Leaf,
  type Node,
  type ObjectNode,
  type QuickFix,
  replacing,
} from "./syntax/tree.ts";

export const FILE_FROM_VARIABLE = {
  message: "A variable cannot name a file.",
  fix: "Write the file's name in the body itself.",
};

const NO_BYTES = new Uint8Array();
const ANY_FORM = 'base64 in a string, or {"text": …}, {"hex": …}, {"uuid": …} or {"file": …}';
const NAMES: Record<Meant, string> = { text: "text", hex: "hex", uuid: "a UUID" };
const SHOWN_BYTES = 8;

/** `"foo"`, or `2 bytes: 7e 8a`. */
export function describeBytes(bytes: Uint8Array): string {
  const text = printableText(bytes);
  if (text !== undefined) return JSON.stringify(excerpt(text));
  const start = Buffer.from(bytes.subarray(0, SHOWN_BYTES)).toString("hex");
  const spaced = start.replace(/..(?!$)/g, "$& ") + (bytes.length > SHOWN_BYTES ? " …" : "");
  return `${plural(bytes.length, "byte")}: ${spaced}`;
}

/** The other ways to send a string, the likeliest first. */
function otherForms(job: Job, leaf: Leaf, meant: Meant): [fix: string, quickFixes: QuickFix[]] {
  const forms: Meant[] = meant === "text" ? ["text"] : [meant, "text"];
  const typed = job.text.slice(leaf.start, leaf.end);
  const spelt = (form: Meant): string => spellBytes(form, JSON.stringify(excerpt(leaf.text)));
  const ways = forms.map((form) => `as ${NAMES[form]}, write ${spelt(form)}`).join("; ");
  const more = meant === "text" ? ' There are also {"hex": …}, {"uuid": …} and {"file": …}.' : "";
  return [
    `To send it ${ways}.${more}`,
    forms.map((form) => replacing(leaf, spellBytes(form, typed), `Send it as ${NAMES[form]}`)),
  ];
}

function readString(job: Job, leaf: Leaf, subject: string): Uint8Array | undefined {
  const digits = base64Digits(leaf.text);
  if (digits === undefined) {
    const isHex = /^(?:0x)?[\da-f]{2}(?:[ :]?[\da-f]{2})+$/i.test(leaf.text.slice(0, 4097));
    const [fix, quickFixes] = otherForms(job, leaf, isHex ? "hex" : "text");
    const encoded = `"${Buffer.from(leaf.text).toString("base64")}"`;
    quickFixes.push(replacing(leaf, encoded, "Encode this text as base64"));
    refuse(job, leaf, `${subject} takes base64, and ${shown(job, leaf)} is not.`, fix, quickFixes);
    return undefined;
  }
  const bytes = Buffer.from(digits, "base64");
  const meant = job.notesChanges && digits === leaf.text ? meantAs(digits) : undefined;
  if (meant) {
    // The bytes are not named: they would give away a secret that no mask could find in them.
    const message = `${subject} takes base64, so ${shown(job, leaf)} is sent as other bytes than it reads.`;
    warnOfChange(job, leaf, message, ...otherForms(job, leaf, meant));
  }
  return bytes;
}

type FormReader = (job: Job, leaf: Leaf, object: ObjectNode) => Uint8Array | undefined;

const READERS: Record<BytesForm, FormReader> = {
  text(job, leaf) {
    if (!/\p{Surrogate}/u.test(leaf.text)) return Buffer.from(leaf.text);
    const fix = 'Write bytes that are not text as {"hex": …}.';
    refuse(job, leaf, "The text holds half of a character, which UTF-8 cannot carry.", fix);
    return undefined;
  },
  hex(job, leaf) {
    const { bytes, fault } = readHex(leaf.text);
    if (!fault) return bytes;
    const fix = 'Write two digits for each byte, as in "666f6f".';
    refuse(job, leaf, `${shown(job, leaf)} is not hex: ${fault.reason}.`, fix);
    return undefined;
  },
  uuid(job, leaf) {
    const bare = leaf.text.trim().replace(/^urn:uuid:|^\{(.*)\}$/i, "$1");
    if (UUID.test(bare) || /^[\da-f]{32}$/i.test(bare))
      return Buffer.from(bare.replaceAll("-", ""), "hex");
    const fix = 'A UUID has 32 hex digits, as in "123e4567-e89b-12d3-a456-426614174000".';
    refuse(job, leaf, `${shown(job, leaf)} is not a UUID.`, fix);
    return undefined;
  },
  file(job, { text: path }, { start, end }) {
    if (path.trim() === "") {
      refuse(
        job,
        { start, end },
        "No file is named.",
        'Write its path, as in {"file": "logo.png"}.',
      );
      return undefined;
    }
    if (job.files === undefined) {
      const fix = 'Give its bytes as base64, {"text": …} or {"hex": …}.';
      refuse(job, { start, end }, "A body cannot name a file here.", fix);
      return undefined;
    }
    const read = job.files.get(start);
    if (read === undefined) job.wantedFiles.push({ path, start, end });
    else if (read instanceof Uint8Array) return read;
    else refuse(job, { start, end }, read.message, read.fix);
    return undefined;
  },
};

function readForm(job: Job, object: ObjectNode, subject: string): Uint8Array | undefined {
  const [member, second] = object.members;
  if (member === undefined || second !== undefined) {
    refuse(
      job,
      second?.key ?? object,
      `${subject} takes one of ${BYTES_FORMS.join(", ")}.`,
      `Write ${ANY_FORM}.`,
    );
    return undefined;
  }
  const { key, value } = member;
  if (key.open || value.kind === "missing") return NO_BYTES;
  if (!isBytesForm(key.text)) {
    const message = `${subject} is bytes, which have no form "${excerpt(key.text)}".`;
    misnamed(job, key, message, { all: [...BYTES_FORMS], are: "forms" });
    return undefined;
  }
  if (isLeaf(value) && value.open) {
    if (key.text !== "file") return NO_BYTES;
    refuse(job, value, FILE_FROM_VARIABLE.message, FILE_FROM_VARIABLE.fix);
    return undefined;
  }
  if (value.kind === "string") return READERS[key.text](job, value, object);
  const typed = job.text.slice(value.start, value.end);
  mismatch(job, value, key.text, "a string", isNull(value) ? undefined : JSON.stringify(typed));
  return undefined;
}

export function writeBytes(job: Job, node: Node, subject: string): void {
  if (job.language === "text") {
    if (node.kind !== "string") return mismatch(job, node, subject, "a string");
    return job.out.bytes(node.bytes ?? Buffer.from(node.text));
  }
  if (node.kind !== "string" && node.kind !== "object") {
    const meant = node.kind === "number" ? spellBytes("text", `"${node.text}"`) : undefined;
    return mismatch(job, node, subject, ANY_FORM, meant);
  }
  const bytes =
    node.kind === "object" ? readForm(job, node, subject) : readString(job, node, subject);
  if (bytes === undefined) return;
  job.bytesValues?.push({ node, bytes });
  job.out.bytes(bytes);
}
