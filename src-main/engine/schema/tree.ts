import type { ErrorReport } from "../../core/errors.ts";
import { type PackageNode, packageOf, packageTree } from "../../core/schema/browse/package-tree.ts";
import { isReflectionService, type Schema, type ServiceEntry } from "../../core/schema/schema.ts";
import type { CallKind } from "../../core/transport/call.ts";

export interface ServiceRow {
  type: "package" | "service" | "method";
  /** `pkg`, `pkg.Service` or `pkg.Service/Method`. */
  id: string;
  label: string;
  /** A service's name for screen readers, which tells it from a method of the same name. */
  ariaLabel?: string;
  depth: number;
  expanded?: boolean;
  /** A method has one. */
  kind?: CallKind;
  deprecated?: boolean;
  problem?: ErrorReport;
}

export interface TreeView {
  filter: string;
  /** The packages and services that the user opened or closed. */
  toggled: [name: string, open: boolean][];
  /** A method whose service starts open. */
  selected?: string;
}

/** A tree of up to this many rows starts open. */
const SMALL_TREE = 80;
/** Up to this many services are all in view at the start. */
const FEW_SERVICES = 40;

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

/** The services that a filter leaves, by package. Each word must be in `pkg.Service/Method`. */
function matching(services: ServiceEntry[], words: string[]): Map<string, ServiceEntry[]> {
  const fits = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
  const packages = new Map<string, ServiceEntry[]>();
  for (const service of services) {
    const { name } = service;
    const methods = service.methods.filter((one) =>
      fits(`${name}/${one.name} ${name}.${one.name}`),
    );
    if (methods.length === 0 && !fits(name)) continue;
    const home = packageOf(name);
    packages.set(home, [...(packages.get(home) ?? []), { ...service, methods }]);
  }
  return packages;
}

/** The rows that are open: packages, their services by their own names, and the methods. */
export function treeRows(services: ServiceEntry[], view: TreeView): ServiceRow[] {
  const words = view.filter.toLowerCase().split(/\s+/).filter(Boolean);
  const packages = matching(services, words);
  const toggled = new Map(view.toggled);
  const size = services.reduce((sum, { methods }) => sum + methods.length + 1, 0);
  const allOpen = words.length > 0 || size <= SMALL_TREE;

  function serviceRows({ name, methods, problem }: ServiceEntry, depth: number): ServiceRow[] {
    const label = name.slice(name.lastIndexOf(".") + 1);
    const row = { type: "service", id: name, ariaLabel: name, label, depth } as const;
    const undescribed = { ariaLabel: `${name}: not described`, label: `${label}: not described` };
    if (problem) return [{ ...row, ...undescribed, problem }];
    const expanded = toggled.get(name) ?? (allOpen || !!view.selected?.startsWith(`${name}/`));
    return [
      { ...row, expanded },
      ...(expanded ? methods : []).map(({ name: label, ...method }) => ({
        ...method,
        type: "method" as const,
        id: `${name}/${label}`,
        label,
        depth: depth + 1,
      })),
    ];
  }

  function packageRows(nodes: PackageNode[], depth: number): ServiceRow[] {
    return nodes.flatMap(({ name, label, children }): ServiceRow[] => {
      // A lone row, or a few at the top, would only cost a click if they were closed.
      const isPlain = services.length <= FEW_SERVICES || nodes.length <= (depth === 0 ? 3 : 1);
      const holdsSelected = !!view.selected?.startsWith(`${name}.`);
      const expanded = toggled.get(name) ?? (allOpen || isPlain || holdsSelected);
      const row: ServiceRow = { type: "package", id: name, label, depth, expanded };
      if (!expanded) return [row];
      const own = (packages.get(name) ?? []).flatMap((one) => serviceRows(one, depth + 1));
      return [row, ...own, ...packageRows(children, depth + 1)];
    });
  }

  return packageRows(packageTree([...packages.keys()]), 0);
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
