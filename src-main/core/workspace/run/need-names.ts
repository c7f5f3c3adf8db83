// How `needs` spells a path. Pure, so that the window can follow a move in its open tabs.
import { isWithin, REQUESTS } from "../files/layout.ts";

/** `requests/auth/login.yaml` is `auth/login`. */
export function needName(path: string): string {
  return path
    .trim()
    .replaceAll("\\", "/")
    .replace(/^\.?\/|\/$/g, "")
    .replace(new RegExp(`^${REQUESTS}/`), "")
    .replace(/\.ya?ml$/i, "");
}

/** The same needs, once the request or folder at `from` lies at `to`. */
export function movedNeeds(needs: string[], from: string, to: string): string[] {
  const [before, after] = [needName(from), needName(to)];
  const isRequest = before !== from.slice(REQUESTS.length + 1);
  return needs.map((written) => {
    const name = needName(written);
    const follows = isRequest ? name === before : isWithin(name, before);
    return follows ? after + name.slice(before.length) : written;
  });
}
