import { WirecallError } from "../../errors.ts";

/** The `detail` of a "passphrase" error. */
export interface PassphraseQuestion {
  file: string;
  /** True when a passphrase was tried. */
  wrong: boolean;
}

export type IdentityFault = "no-certificate" | "no-key" | "key-mismatch" | "damaged" | "unusable";

export function identityError(
  fault: IdentityFault,
  file: string,
  message: string,
  fix: string,
): WirecallError {
  return new WirecallError("file", message, { fix, detail: { fault, file } });
}

export function damaged(file: string, what: string): WirecallError {
  const message = `${file} holds ${what} that is damaged or of an unknown kind.`;
  return identityError("damaged", file, message, "Fetch or export the file again.");
}

export function passphraseError(file: string, wrong: boolean): WirecallError {
  const message = wrong ? `Wrong passphrase for ${file}.` : `${file} needs a passphrase.`;
  const fix = "Enter it when asked, or set WIRECALL_PASSPHRASE.";
  const detail: PassphraseQuestion = { file, wrong };
  return new WirecallError("passphrase", message, { fix, detail });
}
