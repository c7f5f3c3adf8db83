// The words that window, command line, workspace files and library share for a request.
// Durations are in seconds. Paths are absolute, or relative to the working directory.

export interface MetadataEntry {
  name: string;
  /** Base64 when the name ends in `-bin`. */
  value: string;
  disabled?: boolean;
}

export type Protocol = "grpc" | "grpc-web" | "grpc-web-text" | "connect";

export interface TlsSettings {
  /** Forces TLS on or off for an address that has no scheme. */
  enabled?: boolean;
  /** Skips verification of the server. */
  insecure?: boolean;
  /** A file of trusted certificates, which replaces every other source of trust. */
  ca?: string;
  cert?: string;
  key?: string;
  servername?: string;
}

export interface ConnectionSettings {
  address?: string;
  protocol?: Protocol;
  tls?: TlsSettings;
  authority?: string;
  /** An HTTP proxy's URL, or `none` to ignore the proxy variables. */
  proxy?: string;
  connectTimeout?: number;
  keepalive?: number;
  userAgent?: string;
  maxMessageBytes?: number;
}

export interface SchemaSettings {
  /** .proto files, or folders of them. */
  protos?: string[];
  importPaths?: string[];
  protosets?: string[];
  /** Defaults to true when no files are given. */
  reflect?: boolean;
}

export type AuthSettings =
  | { type: "none" }
  | { type: "bearer"; token: string }
  | { type: "basic"; username: string; password: string }
  | { type: "api-key"; name: string; value: string }
  | {
      type: "oauth2";
      grant: "client-credentials" | "authorization-code";
      tokenUrl: string;
      authorizationUrl?: string;
      redirectUrl?: string;
      clientId: string;
      clientSecret?: string;
      scope?: string;
      audience?: string;
    }
  | {
      type: "jwt";
      algorithm: string;
      /** The shared secret for HS algorithms. */
      secret?: string;
      /** The private key's file for all others. */
      keyFile?: string;
      keyId?: string;
      /** A JSON object, as text. */
      claims?: string;
      lifetime?: number;
    }
  | { type: "command"; command: string };

/** All that a request can inherit. */
export interface RequestSettings extends ConnectionSettings {
  schema?: SchemaSettings;
  auth?: AuthSettings;
  metadata?: MetadataEntry[];
  deadline?: number;
  compression?: "none" | "gzip";
  /** From --max-time alone: it bounds the fetching of a token, and the loading of a schema. */
  maxTime?: number;
  /** What `{{$uuid}}` and its like came to in these settings. No file holds it. */
  madeUpValues?: string[];
}

/** `raw` is a body with no schema: protobuf bytes as hex or base64, or JSON keyed by field number. */
export type BodyFormat = "json" | "text" | "raw";

/** A request as the user wrote it. Any text in it may hold `{{variables}}`. */
export interface RequestSpec extends RequestSettings {
  /** `pkg.Service/Method`. */
  method?: string;
  /** As typed. A stream's messages follow one another. */
  body?: string;
  bodyFormat?: BodyFormat;
  expect?: string[];
  capture?: Record<string, string>;
  /** Ends a stream that would go on. */
  until?: { messages?: number; seconds?: number };
  /** Requests that must have run before it, as paths under requests/. */
  needs?: string[];
  /** A CSV, JSON or NDJSON file. A run sends the request once for each row. */
  data?: string;
  /** Compares the reply with the one that is saved under replies/. */
  snapshot?: boolean | { ignore?: string[] };
  /** A CEL expression over `message`. The window shows its value in place of a whole reply. */
  show?: string;
}

/** How the core reaches a person. It never prints or prompts by itself. */
export interface Interaction {
  /** Resolves to undefined when the person declines. `retry` follows a wrong passphrase. */
  askPassphrase?: (
    file: string,
    retry: boolean,
  ) => Promise<{ passphrase: string; remember: boolean } | undefined>;
  openBrowser?: (url: string) => Promise<void>;
  warn?: (text: string) => void;
}
