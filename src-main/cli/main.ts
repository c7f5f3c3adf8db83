import { basename } from "node:path";
import { reportError } from "./failure.ts";
import { exitWhenFlushed, guardOutput } from "./output.ts";
import { runProgram } from "./program.ts";

async function main(): Promise<void> {
  const [, script = "", ...args] = process.argv;
  const asGrpcurl = /^grpcurl(\.\w+)?$/i.test(basename(script));
  guardOutput();
  try {
    await runProgram(asGrpcurl ? ["grpcurl", ...args] : args);
  } catch (error) {
    await reportError(error);
  }
  await exitWhenFlushed();
}

void main();
