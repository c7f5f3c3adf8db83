import type { Command } from "commander";
import { addExamples } from "../help.ts";
import { addHttpFlags, type HttpFlags } from "../http/flags.ts";

export function define(command: Command): void {
  const parts = addHttpFlags(command);
  command
    .summary("send a plain HTTP request")
    .description(
      "Send an HTTP/1.1 request with curl's common flags, and with the certificates, proxies " +
        "and diagnosis of a gRPC call.",
    )
    .argument("<url>", "with no scheme it is http://, or https:// beside a TLS flag")
    .action(async (url: string, flags: HttpFlags) => {
      const { runHttp } = await import("../http/run.ts");
      await runHttp(url, flags, parts);
    });
  addExamples(command, [
    "wirecall http -i http://localhost:8080/actuator/health",
    `wirecall http --json '{"symbol": "ACME"}' localhost:8080/v1/market.v1.Quotes/GetQuote`,
    "wirecall http --cacert ca.pem -E me.p12 -L -o report.pdf https://api.example.com/report",
  ]);
}
