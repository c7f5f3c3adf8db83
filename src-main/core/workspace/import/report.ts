// What an import tells its user. Pure, so that the window and the command line word it alike.
import { findVariables } from "../variables/template.ts";

export interface Destination {
  /** None when the import made no environment. */
  environment?: string;
  /** Empty for none. A variable that is secret, or has no value there, stands in it by name. */
  address: string;
  requests: number;
}

export interface ImportReport {
  source: string;
  /** The workspace, and the new folder in it. */
  root: string;
  folder: string;
  requests: string[];
  environments: string[];
  destinations: Destination[];
  skipped: string[];
  /** What was carried over in another form, or will act otherwise here. */
  notes: string[];
}

export function addressText({ address }: Destination): string {
  if (address === "") return "no address";
  return findVariables(address).length > 0 ? `${address}, still to be set` : address;
}
