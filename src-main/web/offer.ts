// Which of a server's methods a fixed page may see and call.
import { WirecallError } from "../core/errors.ts";
import { attachParts, partsOf } from "../core/schema/parts.ts";
import { pathOf, type Schema, type SymbolEntry } from "../core/schema/schema.ts";
import { nearestNames } from "../core/suggest.ts";

export interface Offer {
  /** Takes `pkg.Service/Method`. */
  has(method: string): boolean;
  /** Refuses a method that is not offered. */
  demand(method: string): void;
  /** The schema without the services and methods that are not offered. */
  narrow(schema: Schema): Schema;
  /** Refuses a name that the schema lacks. */
  check(schema: Schema): Promise<void>;
}

const METHOD_PATH = /^\w+(\.\w+)*\/\w+$/;

const fullName = (name: string): string => name.trim().replace(/^[./]/, "");
const methodPath = (name: string): string => fullName(name).replace(/^([^/]*)\.(\w+)$/, "$1/$2");

function checkNames(kind: string, wanted: string[], known: string[]): void {
  const missing = wanted.find((name) => !known.includes(name));
  if (missing === undefined) return;
  const longer = known.filter(
    (name) => name.endsWith(`.${missing}`) || name.endsWith(`/${missing}`),
  );
  const [near] = [...longer, ...nearestNames(missing, known)];
  throw new WirecallError("not-found", `There is no ${kind} with the full name ${missing}.`, {
    fix: near ? `Did you mean ${near}?` : 'See "wirecall list" for the names.',
  });
}

/** Offers those services whole, and those methods. With neither, it offers everything. */
export function createOffer(serviceNames: string[] = [], methodNames: string[] = []): Offer {
  const services = serviceNames.map(fullName);
  const methods = methodNames.map(methodPath);
  const isAll = services.length + methods.length === 0;
  const narrowed = new WeakMap<Schema, Schema>();

  const hasService = (name: string): boolean =>
    services.includes(name) || methods.some((method) => method.startsWith(`${name}/`));
  const hasMethod = (path: string): boolean =>
    METHOD_PATH.test(path) &&
    (isAll || methods.includes(path) || services.includes(path.slice(0, path.indexOf("/"))));
  const hasSymbol = ({ kind, name }: SymbolEntry): boolean =>
    kind === "service" ? hasService(name) : kind !== "method" || hasMethod(methodPath(name));

  function demand(method: string): void {
    if (hasMethod(method)) return;
    throw new WirecallError("not-found", `${method} is not offered here.`, {
      fix: "Choose a method from the list.",
    });
  }

  function cut(schema: Schema): Schema {
    return {
      ...schema,
      serviceNames: async () => (await schema.serviceNames()).filter(hasService),
      services: async () =>
        (await schema.services())
          .filter(({ name }) => hasService(name))
          .map((service) => ({
            ...service,
            methods: service.methods.filter(({ name }) => hasMethod(`${service.name}/${name}`)),
          })),
      async method(name) {
        const method = await schema.method(name);
        demand(pathOf(method));
        return method;
      },
      search: async (query, options) => (await schema.search(query, options)).filter(hasSymbol),
    };
  }

  return {
    has: hasMethod,
    demand,
    narrow(schema) {
      if (isAll) return schema;
      const known = narrowed.get(schema) ?? attachParts(cut(schema), partsOf(schema));
      narrowed.set(schema, known);
      return known;
    },
    async check(schema) {
      if (isAll) return;
      const all = await schema.services();
      const paths = all.flatMap(({ name, methods }) =>
        methods.map((each) => `${name}/${each.name}`),
      );
      checkNames("service", services, await schema.serviceNames());
      checkNames("method", methods, paths);
    },
  };
}
