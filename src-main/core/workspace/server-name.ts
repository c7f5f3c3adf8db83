import { parseAddress } from "../connection/address.ts";

/** `host:port`, as tabs, runs and history name a server. An unfinished address stays as it is. */
export function serverName(address: string): string {
  try {
    return parseAddress(address).label;
  } catch {
    return address.trim();
  }
}
