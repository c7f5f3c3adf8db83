// Pure, so that the window's trees of services and of types group packages alike.

/** A package, or the start that several packages' names share. */
export interface PackageNode {
  /** The whole dotted name. */
  name: string;
  /** What its name adds to its parent's. */
  label: string;
  /** False for a shared start that is no package itself. */
  isPackage: boolean;
  children: PackageNode[];
}

/** Up to this many packages are a plain list, which takes fewer clicks and less width. */
const MOST_FLAT = 12;

export function packageOf(service: string): string {
  return service.slice(0, Math.max(service.lastIndexOf("."), 0));
}

function nested(names: string[], parent: string): PackageNode[] {
  const from = parent === "" ? 0 : parent.length + 1;
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const [part = ""] = name.slice(from).split(".", 1);
    groups.set(part, [...(groups.get(part) ?? []), name]);
  }
  return [...groups].flatMap(([label, members]): PackageNode[] => {
    const name = (members[0] ?? "").slice(0, from + label.length);
    const children = nested(
      members.filter((member) => member !== name),
      name,
    );
    const isPackage = members.includes(name);
    const [only] = children;
    if (isPackage || !only || children.length > 1) return [{ name, label, isPackage, children }];
    return [{ ...only, label: `${label}.${only.label}` }];
  });
}

/** Keeps the order. Many packages nest by the parts of their names, as folders would. */
export function packageTree(names: string[]): PackageNode[] {
  const nodes =
    names.length > MOST_FLAT
      ? nested(names, "")
      : names.map((name) => ({ name, label: name, isPackage: true, children: [] }));
  return nodes.map((node) => (node.name === "" ? { ...node, label: "(no package)" } : node));
}
