// An object of another client's file, which remembers the keys that were read. The rest is listed.
import { type Data, isData } from "../files/yaml-nodes.ts";

export const text = (value: unknown): string =>
  typeof value === "string" || typeof value === "boolean" ? String(value) : "";
export const record = (value: unknown): Data => (isData(value) ? value : {});

function isEmpty(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return (value ?? "") === "";
  return Object.values(value).every(isEmpty);
}

/** A value of another type than the one asked for counts as unread. */
export class Fields {
  readonly data: Data;
  readonly #read = new Set<string>();
  readonly #parts = new Map<string, Fields[]>();

  constructor(data: unknown) {
    this.data = record(data);
  }

  /** Whether one of the keys holds anything. That does not read it. */
  has(...keys: string[]): boolean {
    return keys.some((key) => !isEmpty(this.data[key]));
  }

  /** The first of these spellings that holds a text. */
  text(...keys: string[]): string {
    const found = keys.filter((key) => text(this.data[key]) !== "");
    this.pass(...found);
    return text(this.data[found[0] ?? ""]);
  }

  flag(key: string): boolean | undefined {
    if (this.is(key, "true")) return true;
    return this.is(key, "false") ? false : undefined;
  }

  amount(key: string): number | undefined {
    const digits = text(this.data[key]).trim();
    if (!/^\d{1,15}(\.\d+)?$/.test(digits)) return undefined;
    this.pass(key);
    return Number(digits);
  }

  /** Reads a key only if it holds one of these values, which are given in lower case. */
  is(key: string, ...values: string[]): boolean {
    const fits = values.includes(text(this.data[key]).trim().toLowerCase());
    if (fits) this.pass(key);
    return fits;
  }

  child(key: string): Fields {
    return (isData(this.data[key]) && this.#partsOf(key, [this.data[key]])[0]) || new Fields({});
  }

  list(key: string): Fields[] {
    const items: unknown = this.data[key];
    return Array.isArray(items) && items.every(isData) ? this.#partsOf(key, items) : [];
  }

  /** A value with all that lies in it. */
  whole(key: string): unknown {
    this.pass(key);
    return this.data[key];
  }

  /** For keys that are known to change neither where a request goes nor what it sends. */
  pass(...keys: string[]): this {
    for (const key of keys) this.#read.add(key);
    return this;
  }

  passAll(): this {
    return this.pass(...Object.keys(this.data));
  }

  /** The paths of the keys that hold something and were not read. */
  unread(): string[] {
    const paths = Object.keys(this.data)
      .filter((key) => !this.#read.has(key) && this.has(key))
      .flatMap((key) => {
        const parts = this.#parts.get(key);
        return parts?.flatMap((part) => part.unread().map((path) => `${key}.${path}`)) ?? key;
      });
    return [...new Set(paths)];
  }

  #partsOf(key: string, items: unknown[]): Fields[] {
    const parts = this.#parts.get(key) ?? items.map((item) => new Fields(item));
    this.#parts.set(key, parts);
    return parts;
  }
}
