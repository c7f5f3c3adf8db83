import { basename } from "node:path";
import { WirecallError } from "../core/errors.ts";
import { reportError } from "./failure.ts";
import { exitWhenFlushed, guardOutput } from "./output.ts";
import { runProgram } from "./program.ts";

/** Rejects if Node runs out of things to wait for, which it would take for success. */
function stranded(): Promise<never> {
  const message = "The command stopped before its work was done, with nothing left to wait for.";
  return new Promise((_, reject) => {
    process.once("beforeExit", () => reject(new WirecallError("internal", message)));
  });
}

async function main(): Promise<void> {
  const [, script = "", ...args] = process.argv;
  const asGrpcurl = /^grpcurl(\.\w+)?$/i.test(basename(script));
  guardOutput();
  try {
    await Promise.race([runProgram(asGrpcurl ? ["grpcurl", ...args] : args), stranded()]);
  } catch (error) {
    await reportError(error);
  }
  await exitWhenFlushed();
}

void main();
