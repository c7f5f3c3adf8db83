const bare = (host: string): string =>
  host
    .trim()
    .toLowerCase()
    .replace(/\.(?=(:\d+)?$)/, "");

/**
 * The pattern that a host falls under: its exact name, then the longest `*.example.com`, then `*`.
 * Case does not count, and a pattern with the port comes before the same without.
 */
export function matchHost(patterns: string[], host = ""): string | undefined {
  const byName = new Map(patterns.map((pattern) => [bare(pattern), pattern]));
  for (let name = bare(host), prefix = ""; name; prefix = "*.") {
    const found = byName.get(prefix + name) ?? byName.get(prefix + name.replace(/:\d+$/, ""));
    if (found !== undefined) return found;
    name = name.includes(".") ? name.slice(name.indexOf(".") + 1) : "";
  }
  return byName.get("*");
}

/** The host that was given, or else that of a method's URL. */
export function hostOf({
  host,
  method = "",
}: {
  host?: string;
  method?: string;
}): string | undefined {
  const url = host?.includes("://") ? host : host ? undefined : method;
  return url !== undefined && /^\w+:\/\//.test(url) && URL.canParse(url) ? new URL(url).host : host;
}
