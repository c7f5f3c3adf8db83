// The client's side of ./runtimes.ts: it makes the calls that its parent asks for.
import dns from "node:dns";
import { authMetadata } from "#main/core/auth/metadata.ts";
import { examine } from "#main/core/diagnosis/doctor.ts";
import { messageOf } from "#main/core/errors.ts";
import type { Interaction, RequestSettings } from "#main/core/settings.ts";
import { explainedChannel, gather } from "./wire-calls.ts";

export interface Job {
  settings: RequestSettings;
  env?: Record<string, string>;
  /** The answers to give, in turn. Without them nothing is asked. */
  passphrases?: string[];
  doctor?: boolean;
}

// No look-up may leave the machine: all names but localhost are unknown.
const { lookup } = dns;
dns.lookup = ((host: string, options: object, done: (...result: any[]) => void) => {
  if (host === "localhost") return lookup(host, options, done);
  setImmediate(
    done,
    Object.assign(new Error(`getaddrinfo ENOTFOUND ${host}`), { code: "ENOTFOUND" }),
  );
}) as typeof lookup;

const warnings: string[] = [];
process.on("warning", ({ message }) => warnings.push(message));

async function run({ settings, passphrases, doctor }: Job) {
  const prompts: boolean[] = [];
  const interaction: Interaction = {
    warn: (text) => warnings.push(text),
    async askPassphrase(_, retry) {
      prompts.push(retry);
      const passphrase = passphrases?.shift();
      return passphrase === undefined ? undefined : { passphrase, remember: false };
    },
  };
  const { signal } = new AbortController();
  const metadata = await authMetadata(settings, interaction, signal);
  const channel = explainedChannel(settings, interaction);
  const report = doctor ? await examine(settings, interaction, { signal }) : undefined;
  const { texts, status, error } = await gather(channel, { metadata });
  channel.close();
  const seen = texts[0]?.startsWith("{") ? JSON.parse(texts[0]) : undefined;
  const problem = error?.detail?.problem;
  return {
    status,
    error,
    problem,
    seen,
    report,
    prompts,
    warnings: warnings.splice(0),
    electron: process.versions.electron,
  };
}

export type JobResult = Awaited<ReturnType<typeof run>>;

process.on("message", async (job: Job) => {
  Object.assign(process.env, job.env);
  const result = await run(job).catch((error) => ({ crash: messageOf(error) }));
  for (const name of Object.keys(job.env ?? {})) delete process.env[name];
  process.send!(result);
});
