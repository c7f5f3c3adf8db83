import { messageOf, systemCode, WirecallError } from "../../core/errors.ts";
import { formatBytes, MIB } from "../../core/limits.ts";
import { openSpillFile, type SpillFile } from "./spill-file.ts";

// A record is its length (u32), direction (u8) and time (f64), then the message.
const HEADER_BYTES = 13;
const FIRST_CHUNK_BYTES = 4 * 1024;
const CHUNK_BYTES = 256 * 1024;
const OPEN_CHUNKS = 4;

export interface LogEntry {
  sent: boolean;
  /** Since the call began. */
  ms: number;
  message: Uint8Array;
}

export interface LogOptions {
  folder: string;
  maxBytes: number;
  /** How much may stay in memory before the log spills. */
  memoryBytes?: number;
}

/** A call's messages in order, in memory that does not grow with their number. */
export interface MessageLog {
  readonly count: number;
  /** Set once the log is at its cap or the disk fails. The call must then end. */
  readonly full: WirecallError | undefined;
  /** Never drops a message: once the log is full, those still in hand stay in memory. */
  append(message: Uint8Array, sent: boolean, ms: number): void;
  get(index: number): LogEntry;
  close(): void;
}

interface Chunk {
  firstIndex: number;
  used: number;
  /** Absent once the chunk is on disk, at `position`. */
  bytes: Buffer | undefined;
  position: number;
}

/** A chunk that is being read, with the offsets of the records found so far. */
interface OpenChunk {
  chunk: Chunk;
  bytes: Buffer;
  offsets: number[];
}

const KEPT = "so the call was cancelled. Every message up to then is here.";

function diskError(cause: unknown): WirecallError {
  const isFull = ["ENOSPC", "EDQUOT", "EFBIG"].includes(systemCode(cause) ?? "");
  const reason = isFull ? "The disk is full" : `The log cannot be written (${messageOf(cause)})`;
  const fix = "Free some space, or move Wirecall's folder with WIRECALL_HOME.";
  return new WirecallError("limit", `${reason}, ${KEPT}`, { fix, cause });
}

function capError(maxBytes: number): WirecallError {
  const message = `The message log reached its cap of ${formatBytes(maxBytes)}, ${KEPT}`;
  return new WirecallError("limit", message, {
    fix: "Raise the cap in Settings.",
    detail: { isSetting: true },
  });
}

export function createMessageLog(options: LogOptions): MessageLog {
  const { folder, maxBytes, memoryBytes = 4 * MIB } = options;
  const chunks: Chunk[] = [];
  let opened: OpenChunk[] = [];
  let tail: (Chunk & { bytes: Buffer }) | undefined;
  let file: SpillFile | undefined;
  let full: WirecallError | undefined;
  let count = 0;
  let total = 0;
  let closed = false;

  function spill(chunk: Chunk): void {
    if (!chunk.bytes || full || total <= memoryBytes) return;
    try {
      file ??= openSpillFile(folder);
      file.write(chunk.bytes.subarray(0, chunk.used), chunk.position);
      chunk.bytes = undefined;
    } catch (cause) {
      full = diskError(cause);
    }
  }

  function tailWithRoom(size: number): Chunk & { bytes: Buffer } {
    if (tail && tail.used + size <= tail.bytes.length) return tail;
    if (tail) spill(tail);
    const bytes = Buffer.allocUnsafeSlow(Math.max(size, tail ? CHUNK_BYTES : FIRST_CHUNK_BYTES));
    tail = { firstIndex: count, used: 0, bytes, position: total };
    chunks.push(tail);
    return tail;
  }

  function chunkOf(index: number): Chunk {
    let low = 0;
    for (let high = chunks.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if ((chunks[middle] as Chunk).firstIndex <= index) low = middle;
      else high = middle - 1;
    }
    return chunks[low] as Chunk;
  }

  function open(chunk: Chunk): OpenChunk {
    const known = opened.find((entry) => entry.chunk === chunk);
    if (known) return known;
    const bytes = chunk.bytes ?? Buffer.allocUnsafeSlow(chunk.used);
    if (!chunk.bytes) file?.read(bytes, chunk.position);
    const entry = { chunk, bytes, offsets: [0] };
    opened = [entry, ...opened.slice(0, OPEN_CHUNKS - 1)];
    return entry;
  }

  return {
    get count() {
      return count;
    },
    get full() {
      return full;
    },
    append(message, sent, ms) {
      if (closed) return;
      const size = HEADER_BYTES + message.length;
      const chunk = tailWithRoom(size);
      const { bytes, used } = chunk;
      bytes.writeUInt32LE(message.length, used);
      bytes[used + 4] = sent ? 1 : 0;
      bytes.writeDoubleLE(ms, used + 5);
      bytes.set(message, used + HEADER_BYTES);
      chunk.used += size;
      total += size;
      count++;
      if (total > maxBytes) full ??= capError(maxBytes);
    },
    get(index) {
      if (closed || !(index >= 0 && index < count)) {
        throw new WirecallError("not-found", `The call has no message ${index + 1}.`);
      }
      const { chunk, bytes, offsets } = open(chunkOf(index));
      const end = (at: number): number => at + HEADER_BYTES + bytes.readUInt32LE(at);
      while (offsets.length <= index - chunk.firstIndex)
        offsets.push(end(offsets.at(-1) as number));
      const at = offsets[index - chunk.firstIndex] as number;
      const message = bytes.subarray(at + HEADER_BYTES, end(at));
      return { sent: bytes[at + 4] === 1, ms: bytes.readDoubleLE(at + 5), message };
    },
    close() {
      if (!closed) file?.close();
      closed = true;
      chunks.length = 0;
      opened = [];
      tail = undefined;
    },
  };
}
