import { messageOf } from "../../errors.ts";
import type { Interaction } from "../../settings.ts";
import { deleteSecret, readSecret, writeSecret } from "../keychain.ts";
import { passphraseError } from "./faults.ts";

const MAX_PROMPTS = 3;

/** Passphrases that worked, by file, until the program ends. */
const entered = new Map<string, string>();

/** Passphrases from a workspace's command that are still to be tried, by file. */
const suggested = new Map<string, string>();

export function suggestPassphrase(file: string, passphrase: string): void {
  suggested.set(file, passphrase);
}

export const isUnlocked = (file: string): boolean => entered.has(file);

const passphraseAccount = (file: string): string => `passphrase:${file}`;

export interface Answer {
  passphrase: string;
  remember: boolean;
}

/** For a passphrase that is known to be right. */
export async function keepPassphrase(
  file: string,
  answer: Answer,
  { warn }: Interaction,
): Promise<void> {
  entered.set(file, answer.passphrase);
  if (!answer.remember) return;
  await writeSecret(passphraseAccount(file), answer.passphrase).catch((error: unknown) =>
    warn?.(`The passphrase is kept only until Wirecall ends. ${messageOf(error)}`),
  );
}

export async function forgetPassphrase(file: string): Promise<void> {
  entered.delete(file);
  suggested.delete(file);
  await deleteSecret(passphraseAccount(file));
}

/**
 * Opens a file with the first passphrase that works: none, a known one, or one that is asked for.
 * `attempt` gives undefined for a wrong one.
 */
export async function unlock<T>(
  file: string,
  attempt: (passphrase: string) => Promise<T | undefined>,
  interaction: Interaction,
): Promise<T> {
  const given = process.env.WIRECALL_PASSPHRASE;
  const known = [
    () => entered.get(file),
    () => given,
    () => suggested.get(file),
    () => "",
    () => readSecret(passphraseAccount(file)),
  ];
  let wrong = false;
  for (const source of known) {
    const passphrase = await source();
    if (passphrase === undefined) continue;
    const opened = await attempt(passphrase);
    if (opened !== undefined && passphrase === suggested.get(file)) entered.set(file, passphrase);
    if (opened !== undefined) return opened;
    // The key has been replaced since.
    if (passphrase === entered.get(file)) entered.delete(file);
    wrong ||= passphrase !== "";
  }
  for (let prompts = 0; prompts < MAX_PROMPTS; prompts++) {
    const answer = await interaction.askPassphrase?.(file, wrong);
    if (!answer) break;
    const opened = await attempt(answer.passphrase);
    wrong = true;
    if (opened === undefined) continue;
    await keepPassphrase(file, answer, interaction);
    return opened;
  }
  throw passphraseError(file, wrong);
}
