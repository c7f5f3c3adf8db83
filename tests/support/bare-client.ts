// grpc-js alone, discarding what it gets. It has a process of its own, apart from Playwright.
import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { Client, credentials } from "@grpc/grpc-js";
import { timed } from "./bench.ts";

const THIS_FILE = fileURLToPath(import.meta.url);

/** `call` gives the milliseconds that a method of the frame server takes. */
export function startBareClient(address: string) {
  const child = fork(THIS_FILE, [address], { execArgv: ["--import", "tsx"] });
  return {
    async call(method: "One" | "Stream" | "Big", count: number): Promise<number> {
      child.send({ method, count });
      return (await once(child, "message"))[0];
    },
    stop: () => child.kill("SIGKILL"),
  };
}

if (process.argv[1] === THIS_FILE) {
  const options = { "grpc.max_receive_message_length": -1 };
  const client = new Client(process.argv[2], credentials.createInsecure(), options);
  const same = (bytes: Buffer) => bytes;
  process.on("message", async ({ method, count }: { method: string; count: number }) => {
    const ask = Buffer.from(new BinaryWriter().tag(1, WireType.Varint).uint32(count).finish());
    const call = () => client.makeServerStreamRequest(`/bench.Feed/${method}`, same, same, ask);
    process.send!(
      await timed(() =>
        once(
          call().on("data", () => {}),
          "end",
        ),
      ),
    );
  });
  process.on("disconnect", () => process.exit());
}
