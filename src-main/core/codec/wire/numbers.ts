// Readings of a wire number, which comes as two unsigned 32-bit halves.

const scratch = new DataView(new ArrayBuffer(8));
const SAFE_HIGH = 2 ** 21;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** A number while that is exact, and a bigint beyond. */
export type Integer = number | bigint;

function join(low: number, high: number): DataView {
  scratch.setUint32(0, low, true);
  scratch.setUint32(4, high, true);
  return scratch;
}

export function unsigned(low: number, high: number): Integer {
  return high < SAFE_HIGH ? high * 2 ** 32 + low : join(low, high).getBigUint64(0, true);
}

export function signed(low: number, high: number): Integer {
  const top = high | 0;
  return Math.abs(top) < SAFE_HIGH ? top * 2 ** 32 + low : join(low, high).getBigInt64(0, true);
}

export function zigzag(low: number, high: number): Integer {
  const flip = -(low & 1);
  return signed((((low >>> 1) | (high << 31)) ^ flip) >>> 0, ((high >>> 1) ^ flip) >>> 0);
}

export function double(low: number, high: number): number {
  return join(low, high).getFloat64(0, true);
}

export function float(bits: number): number {
  return shortestFloat(join(bits, 0).getFloat32(0, true));
}

/** The shortest decimal that reads back as this 32-bit float: 0.1, not 0.10000000149. */
export function shortestFloat(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  const magnitude = Math.floor(Math.log10(Math.abs(value)));
  // A float holds six digits for sure, so anything shorter shows there as trailing zeros.
  for (let digits = magnitude < -37 ? 1 : 6; digits < 9; digits++) {
    const scale = POWERS_OF_TEN[digits - 1 - magnitude];
    const short = scale ? Math.round(value * scale) / scale : Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

/** As `String`, but negative zero keeps its sign. */
export function decimal(value: number): string {
  return Object.is(value, -0) ? "-0" : String(value);
}
