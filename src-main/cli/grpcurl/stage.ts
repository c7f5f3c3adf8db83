import { formatPlace, toReport, WirecallError } from "../../core/errors.ts";

/** A failure that grpcurl would tell as "what it was doing: what went wrong". */
class StageError extends WirecallError {}

/** Scripts look for grpcurl's opening words. What follows them is Wirecall's own explanation. */
export function atStage(error: unknown, stage: string, address?: string): StageError {
  if (error instanceof StageError) return error;
  const { code, message, fix, place, detail } = toReport(error);
  const isDial = code === "connection" && address !== undefined;
  const opening = isDial ? `Failed to dial target host ${JSON.stringify(address)}` : stage;
  const parts = [opening, place && formatPlace(place), message].filter(Boolean);
  return new StageError(code, parts.join(": "), { fix, detail, cause: error });
}
