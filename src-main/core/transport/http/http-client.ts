// HTTP/1.1 and HTTP/2 behind one face, for all the protocols.
import type { MetadataEntry } from "../../settings.ts";

/** `end` or `fail` comes last, after all the data that arrived. */
export interface ResponseListener {
  head(status: number, headers: MetadataEntry[]): void;
  data(chunk: Buffer): void;
  /** The server has ended the response, and it has come whole. */
  end(trailers: MetadataEntry[] | undefined): void;
  fail(error: unknown): void;
}

export interface HttpRequest {
  /** Gives a promise when the next write should wait for it. */
  write(bytes: Uint8Array): Promise<void> | undefined;
  end(): void;
  /** Holds back the response, and so the server. */
  pause(): void;
  resume(): void;
  /** Frees the request. Only one that has not ended is broken off. */
  abort(): void;
}

export interface HttpClient {
  /** A promise while the server is asked for a sign of life. */
  isUsable(): boolean | Promise<boolean>;
  post(path: string, headers: MetadataEntry[], listener: ResponseListener): HttpRequest;
  /** Lets running requests finish. */
  close(): void;
}
