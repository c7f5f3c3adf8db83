import { messageOf, WirecallError } from "../../errors.ts";
import { formatBytes, MAX_NESTING } from "../../limits.ts";
import { STATUS } from "../../transport/status.ts";
import type { Catalog } from "../catalog/catalog.ts";
import { type IndexedFile, indexFile } from "../catalog/file.ts";
import { candidateNames, scopeOf } from "../catalog/names.ts";
import type { Answer, Question } from "./messages.ts";
import { describeStatus, protocolError, type ReflectionStream } from "./stream.ts";

// Over twice what all of googleapis would take.
const MAX_QUESTIONS = 20_000;

function subjectOf(question: Question): string {
  if (question.ask === "services") return "its services";
  if (question.ask === "extension") return `extension ${question.number} of ${question.name}`;
  return question.ask === "extension-numbers"
    ? `the extensions of ${question.name}`
    : question.name;
}

/** The error for an answer that is not of the kind asked for. */
export function unexpected(question: Question, answer: Answer): WirecallError {
  const subject = subjectOf(question);
  if (answer.kind === "broken") return protocolError(`asked for ${subject}, ${answer.reason}`);
  if (answer.kind !== "error") {
    return protocolError(`asked for ${subject}, the server answered with ${answer.kind}`);
  }
  return answer.code === STATUS.NOT_FOUND
    ? new WirecallError("not-found", `The server has no description of ${subject}.`)
    : new WirecallError(
        "schema",
        `The server failed to describe ${subject} (${describeStatus(answer)}).`,
      );
}

/** Brings files from a server into a catalog, each with all that it needs. */
export class Fetcher {
  private readonly stream: ReflectionStream;
  private readonly catalog: Catalog;
  private readonly maxBytes: number;
  /** Each question is put once. The value is why it failed, if it did. */
  private readonly outcomes = new Map<string, WirecallError | undefined>();
  /** Files whose needs are still to be fetched. */
  private readonly unsettled = new Set<IndexedFile>();
  private bytes = 0;
  private questions = 0;

  constructor(stream: ReflectionStream, catalog: Catalog, maxBytes: number) {
    this.stream = stream;
    this.catalog = catalog;
    this.maxBytes = maxBytes;
  }

  failure(question: Question): WirecallError | undefined {
    return this.outcomes.get(JSON.stringify(question));
  }

  /** A question that fails is noted for `failure`. Only the failure of the whole stream throws. */
  async fetch(questions: Question[]): Promise<void> {
    this.questions = 0;
    await this.askAll(questions);
    for (let depth = 0; this.unsettled.size > 0; depth++) {
      if (depth > MAX_NESTING) this.giveUp(`${MAX_NESTING} levels of imports`);
      const files = [...this.unsettled];
      const imports = files.flatMap((file) => file.imports).filter((name) => this.lacks(name));
      if (await this.askAll(imports.map((name) => ({ ask: "file", name })))) continue;
      // Imports may be unlisted or misnamed, so what is still missing is asked for by symbol.
      const types = files
        .flatMap((file) => this.catalog.gaps(file).references)
        .flatMap(({ type, from }) => candidateNames(type, scopeOf(from)));
      await this.askAll(types.map((name) => ({ ask: "symbol", name })));
      for (const file of files) this.unsettled.delete(file);
    }
  }

  private lacks(name: string): boolean {
    const origin = this.catalog.file(name)?.origin;
    return origin === undefined || (origin !== "server" && !name.startsWith("google/protobuf/"));
  }

  private giveUp(after: string): never {
    this.unsettled.clear();
    const error = protocolError(`the server's schema has no end in sight after ${after}`);
    this.stream.stop(error);
    throw error;
  }

  /** False if all of them had been asked before. */
  private async askAll(questions: Question[]): Promise<boolean> {
    const keyed = new Map(questions.map((question) => [JSON.stringify(question), question]));
    const fresh = [...keyed].filter(([key]) => !this.outcomes.has(key));
    this.questions += fresh.length;
    if (this.questions > MAX_QUESTIONS) this.giveUp(`${MAX_QUESTIONS} requests`);
    await Promise.all(
      fresh.map(async ([key, question]) => {
        this.outcomes.set(key, this.take(question, await this.stream.ask(question)));
      }),
    );
    return fresh.length > 0;
  }

  private take(question: Question, answer: Answer): WirecallError | undefined {
    if (answer.kind !== "files") return unexpected(question, answer);
    let failure: WirecallError | undefined;
    for (const bytes of answer.files) {
      try {
        const file = indexFile(bytes, "server");
        if (!this.catalog.add(file)) continue;
        this.unsettled.add(file);
        this.bytes += bytes.length;
      } catch (error) {
        const subject = subjectOf(question);
        failure = protocolError(`the descriptor of ${subject} is malformed (${messageOf(error)})`);
      }
    }
    if (this.bytes <= this.maxBytes) return failure;
    const message = `The server's schema is over the limit of ${formatBytes(this.maxBytes)}.`;
    const error = new WirecallError("limit", message);
    this.stream.stop(error);
    throw error;
  }
}
