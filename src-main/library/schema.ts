import { formatPlace } from "../core/errors.ts";
import { loadSchema as load } from "../core/schema/load.ts";
import { printProto } from "../core/schema/print/proto.ts";
import { pathOf, type Schema as Loaded } from "../core/schema/schema.ts";
import type { SchemaOptions } from "./options.ts";

/** A name may be a full one, or any ending of it that is unique. */
export interface Schema {
  /** The services, or one service's methods as `pkg.Service/Method`, sorted. */
  list(service?: string): Promise<string[]>;
  /** A service, method, message, enum or file as .proto text. */
  describe(name: string): Promise<string>;
  /** What could not be loaded, such as a file with a syntax error. The rest works. */
  problems(): string[];
}

/** @internal */
export function publish(schema: Loaded): Schema {
  return {
    list: async (service) =>
      service === undefined
        ? schema.serviceNames()
        : (await schema.service(service)).methods.map(pathOf).sort(),
    describe: async (name) => printProto(await schema.find(name), schema),
    problems: () =>
      schema
        .notes()
        .filter(({ level }) => level === "error")
        .map(({ place, message }) => (place ? `${formatPlace(place)}: ${message}` : message)),
  };
}

/** Loads a schema with no server. */
export async function loadSchema({ descriptors, ...settings }: SchemaOptions): Promise<Schema> {
  return publish(await load(settings, { descriptors }));
}
