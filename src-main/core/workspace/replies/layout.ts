// Where a request's snapshot lies. Pure.
import { isYaml, parentOf, REQUESTS, stemOf } from "../files/layout.ts";

export const REPLIES = "replies";

/** The place under replies/ that mirrors a request or a folder of requests. */
export function replyPathOf(path: string): string {
  return REPLIES + path.slice(REQUESTS.length);
}

/** The folder that holds a snapshot for each row of a request's data. */
export function rowRepliesOf(request: string): string {
  return `${parentOf(replyPathOf(request))}/${stemOf(request)}.rows`;
}

/** The file that a request's reply is saved to, or that of one row of its data. */
export function ownSnapshotOf(request: string, row?: number): string {
  return row === undefined ? replyPathOf(request) : `${rowRepliesOf(request)}/${row}.yaml`;
}

/** All that belongs to a request or folder under replies/. */
export function repliesOf(path: string): string[] {
  return isYaml(path) ? [replyPathOf(path), rowRepliesOf(path)] : [replyPathOf(path)];
}
