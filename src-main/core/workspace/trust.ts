// A cloned workspace is data. What reaches beyond it needs the user's word, given once for each thing.
import { createHash } from "node:crypto";
import { rm } from "node:fs/promises";
import { systemCode, WirecallError } from "../errors.ts";
import { homePath } from "../home.ts";
import { readStored, writeStored } from "../stored.ts";

export interface Need {
  kind: "command" | "variable" | "file" | "identity";
  subject: string;
}

/** What a workspace waits to be allowed. It is the `detail` of a "trust" error. */
export interface TrustQuestion {
  root: string;
  /** Each completes "It wants to ...". `id` stands for the exact need, secrets and all. */
  needs: { id: string; text: string }[];
  /** True when it is about credentials that would go to a new address. */
  hasMoved?: boolean;
}

/**
 * Resolves to true when the workspace may go ahead. To remember that, call `grantTrust`.
 * "unattended" says that nobody is there to judge a new address.
 */
export type AskTrust = (question: TrustQuestion) => Promise<boolean | "unattended">;

const VERSION = 1;
const WORDING: Record<Need["kind"], string> = {
  command: "run the command",
  variable: "read the process variable",
  file: "read, outside its folder,",
  identity: "use your client certificate",
};

export const digest = (text: string): string => createHash("sha256").update(text).digest("hex");
const idOf = ({ kind, subject }: Need): string => digest(`${kind} ${subject}`);
const grantsPath = (root: string): string => homePath("trust", `${digest(root).slice(0, 32)}.json`);

/** A home that cannot be reached, as in a container, holds none. */
export async function readGrants(root: string): Promise<unknown[]> {
  const stored = await readStored(grantsPath(root), VERSION).catch((error: unknown) => {
    if (systemCode((error as Error).cause) === undefined) throw error;
  });
  const grants = stored?.grants;
  return Array.isArray(grants) ? (grants as unknown[]) : [];
}

export async function grantTrust({ root, needs }: TrustQuestion): Promise<void> {
  const grants = new Set([...(await readGrants(root)), ...needs.map((need) => need.id)]);
  await writeStored(grantsPath(root), VERSION, { workspace: root, grants: [...grants] });
}

/** Allows what the user put into the workspace themselves. */
export async function grantNeeds(root: string, needs: Need[]): Promise<void> {
  if (needs.length === 0) return;
  await grantTrust({ root, needs: needs.map((need) => ({ id: idOf(need), text: need.subject })) });
}

export function revokeTrust(root: string): Promise<void> {
  return rm(grantsPath(root), { force: true });
}

/** Shows what is invisible or reorders text, so that a command reads as it will run. */
export function visible(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cf}\u2028\u2029]/gu, (mark) => `\\u{${mark.codePointAt(0)?.toString(16)}}`)
    .replace(/\s{8,}/g, (gap) => ` (${gap.length} spaces) `);
}

/** Takes a no for an answer, so that a run of many requests does not ask again for each. */
export function askOnce(ask: AskTrust): AskTrust {
  const refused = new Set<string>();
  return async (question) => {
    if (question.needs.some(({ id }) => refused.has(id))) return false;
    const answer = await ask(question);
    if (answer !== false) return answer;
    for (const { id } of question.needs) refused.add(id);
    return false;
  };
}

export function distrustError(question: TrustQuestion, fix: string): WirecallError {
  const wants = question.needs.map((need) => `\n  ${need.text}`).join("");
  const message = `The workspace ${question.root} is not trusted to:${wants}`;
  return new WirecallError("trust", message, { fix, detail: question });
}

/** Throws unless every need was granted before, or `ask` allows it now. */
export async function requireTrust(
  root: string,
  needs: Need[],
  mask: (text: string) => string,
  ask?: AskTrust,
): Promise<void> {
  if (needs.length === 0) return;
  const grants = await readGrants(root);
  const open = new Map<string, string>();
  for (const need of needs) {
    const id = idOf(need);
    if (!grants.includes(id)) open.set(id, `${WORDING[need.kind]} ${visible(mask(need.subject))}`);
  }
  if (open.size === 0) return;
  const question = { root, needs: [...open].map(([id, text]) => ({ id, text })) };
  if ((await ask?.(question)) === true) return;
  throw distrustError(question, "Allow it only if you trust the workspace's authors.");
}
