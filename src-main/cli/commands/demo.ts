import type { Command } from "commander";
import { WirecallError } from "../../core/errors.ts";
import type { Demo } from "../../demo/server.ts";
import { parsePort } from "../flags.ts";
import { addExamples } from "../help.ts";
import { untilInterrupted } from "../interrupt.ts";
import { note, print } from "../output.ts";

const USUAL_PORT = 50051;

async function start(port: number | undefined): Promise<Demo> {
  const { startDemo } = await import("../../demo/server.ts");
  try {
    return await startDemo({ port: port ?? USUAL_PORT });
  } catch (error) {
    const isTaken = error instanceof WirecallError && error.code === "address";
    if (port !== undefined || !isTaken) throw error;
    return startDemo();
  }
}

export function define(command: Command): void {
  command
    .summary("run the sample server")
    .description("Run the sample server on loopback until Ctrl+C, and print its address.")
    .option("--port <number>", `the port (default: ${USUAL_PORT}, or any free one)`, parsePort)
    .action(async ({ port }: { port?: number }) => {
      const interrupted = untilInterrupted();
      const demo = await start(port);
      await print(demo.address);
      note(
        [
          "The demo is running; Ctrl+C stops it. In another terminal, try:",
          `  wirecall list ${demo.address}`,
          `  wirecall call ${demo.address} GetQuote -d '{"symbol": "ACME"}'`,
          `  wirecall call ${demo.address} WatchOrders`,
          `  wirecall repl ${demo.address}`,
        ].join("\n"),
      );
      await interrupted;
      await demo.stop();
    });
  addExamples(command, ["wirecall demo", "wirecall demo --port 9000"]);
}
