import type { ErrorReport } from "../../core/errors.ts";
import { isReflectionService, type Schema, type ServiceEntry } from "../../core/schema/schema.ts";
import type { CallKind } from "../../core/transport/call.ts";

/** A service, or one of its methods. */
export interface ServiceRow {
  /** `pkg.Service` or `pkg.Service/Method`. */
  id: string;
  label: string;
  depth: number;
  expanded?: boolean;
  /** A method has one. */
  kind?: CallKind;
  deprecated?: boolean;
  problem?: ErrorReport;
}

export interface TreeView {
  filter: string;
  /** The services that the user opened or closed. */
  toggled: [name: string, open: boolean][];
  /** A method whose service starts open. */
  selected?: string;
}

/** A tree of up to this many rows starts open. */
const SMALL_TREE = 80;

const lists = new WeakMap<Schema, ServiceEntry[]>();

/** The services worth calling, the user's before gRPC's own. */
export async function shownServices(schema: Schema): Promise<ServiceEntry[]> {
  const known = lists.get(schema);
  if (known) return known;
  const isGrpc = ({ name }: ServiceEntry): number => Number(name.startsWith("grpc."));
  const services = (await schema.services())
    .filter(({ name }) => !isReflectionService(name))
    .sort((a, b) => isGrpc(a) - isGrpc(b));
  lists.set(schema, services);
  return services;
}

/** The rows that are open. Each word of the filter must be in `pkg.Service/Method`. */
export function treeRows(services: ServiceEntry[], view: TreeView): ServiceRow[] {
  const words = view.filter.toLowerCase().split(/\s+/).filter(Boolean);
  const fits = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
  const toggled = new Map(view.toggled);
  const size = services.reduce((sum, { methods }) => sum + methods.length + 1, 0);

  return services.flatMap(({ name, methods: all, problem }): ServiceRow[] => {
    const methods = all.filter((each) => fits(`${name}/${each.name} ${name}.${each.name}`));
    if (methods.length === 0 && !fits(name)) return [];
    if (problem) return [{ id: name, label: `${name}: not described`, depth: 0, problem }];
    const holdsSelected = view.selected?.startsWith(`${name}/`) ?? false;
    const expanded = toggled.get(name) ?? (words.length > 0 || size <= SMALL_TREE || holdsSelected);
    return [
      { id: name, label: name, depth: 0, expanded },
      ...(expanded ? methods : []).map(({ name: label, ...method }) => ({
        ...method,
        id: `${name}/${label}`,
        label,
        depth: 1,
      })),
    ];
  });
}

/** What Enter in the filter picks: a method of just that name, or else the first. */
export function bestMatch(rows: ServiceRow[], filter: string): ServiceRow | undefined {
  const methods = rows.filter(({ kind }) => kind);
  const word =
    filter
      .trim()
      .toLowerCase()
      .split(/[\s./]/)
      .at(-1) ?? "";
  const named = (test: (label: string) => boolean): ServiceRow | undefined =>
    methods.find(({ label }) => test(label.toLowerCase()));
  return named((label) => label === word) ?? named((label) => label.includes(word)) ?? methods[0];
}
