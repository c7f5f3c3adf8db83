/**
 * All that a page which is fixed to one server may ask of the engine. An operation belongs here
 * only if it touches no path, command, keychain, history or draft, and reaches a server through
 * the engine's pool alone.
 */
const ALLOWED: Record<string, string> = {
  app: "preferences warnings",
  calls:
    "start send finish cancel rows filter rank plot detail changes whole page pageRows pageFind pageOffset value valueText excerpt complete streamLog",
  decoder: "rows locate bytes inspect",
  editor: "example starter fillIn check complete hover convert form shapes messageNames preview",
  schema: "load watch services method search packages members page usedBy",
};

export const ALLOWED_OPERATIONS: ReadonlySet<string> = new Set(
  Object.entries(ALLOWED).flatMap(([area, names]) =>
    names.split(" ").map((name) => `${area}.${name}`),
  ),
);
