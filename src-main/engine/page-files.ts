import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { packagePath } from "../core/resources.ts";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".ttf": "font/ttf",
  ".woff2": "font/woff2",
};

/** Monaco writes inline styles, and draws its squiggles as data: images. */
export const PAGE_POLICY: Record<string, string> = {
  "default-src": "'none'",
  "script-src": "'self'",
  "worker-src": "'self'",
  "style-src": "'self' 'unsafe-inline'",
  "img-src": "'self' data:",
  "font-src": "'self'",
  "base-uri": "'none'",
  "form-action": "'none'",
  "frame-ancestors": "'none'",
};

export function pageHeaders(policy: Record<string, string>): Record<string, string> {
  const directives = Object.entries(policy).map(([name, sources]) => `${name} ${sources}`);
  return { "content-security-policy": directives.join("; "), "x-content-type-options": "nosniff" };
}

export const PAGE_HEADERS: Record<string, string> = pageHeaders(PAGE_POLICY);

/** A file of the built page by its URL path. No path leads outside the page's folder. */
export async function readPageFile(
  path: string,
): Promise<{ bytes: Buffer; type: string } | undefined> {
  const type = TYPES[extname(path)];
  if (!type || !/^(\/assets)?\/[\w-][\w.-]*$/.test(path)) return undefined;
  const bytes = await readFile(packagePath("out/renderer", path)).catch(() => undefined);
  return bytes && { bytes, type };
}
