export function joinName(scope: string, name: string): string {
  return scope === "" || name === "" ? scope + name : `${scope}.${name}`;
}

export function scopeOf(name: string): string {
  return name.slice(0, Math.max(name.lastIndexOf("."), 0));
}

export function lastName(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

export function isIdentifier(name: string): boolean {
  return /^\w+$/.test(name);
}

/** The full names that a type reference may mean in a scope, the innermost first. */
export function candidateNames(reference: string, scope: string): string[] {
  if (reference.startsWith(".")) return [reference.slice(1)];
  const names: string[] = [];
  for (let outer = scope; outer !== ""; outer = scopeOf(outer)) names.push(`${outer}.${reference}`);
  return [...names, reference];
}

/** `a, b, c and 4 more`. */
export function listNames(names: readonly string[], most = 3): string {
  const shown = names.slice(0, most);
  const last = names.length > most ? `${names.length - most} more` : shown.pop();
  return shown.length === 0 ? (last ?? "") : `${shown.join(", ")} and ${last}`;
}
