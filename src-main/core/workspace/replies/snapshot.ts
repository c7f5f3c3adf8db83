// Compares a call with the reply that is saved for its request, and saves one.
import type { PreparedCall } from "../../client/prepare.ts";
import { type CallResult, type CheckResult, statusOrThrow } from "../../client/result.ts";
import type { Difference, SnapshotReview } from "../../client/result.ts";
import { toReport, WirecallError } from "../../errors.ts";
import type { RequestSpec } from "../../settings.ts";
import { receivesStream } from "../../transport/call.ts";
import { STATUS } from "../../transport/status.ts";
import { loadFile, updateFile } from "../files/store.ts";
import { describeReport } from "../run-result.ts";
import type { Scope } from "../scope.ts";
import { MASK } from "../variables/credentials.ts";
import { formatPath, type Mismatch, mismatches, parsePattern } from "./differences.ts";
import { fillReply } from "./fill.ts";
import { type ReplyFile, replyShape } from "./format.ts";
import { ownSnapshotOf, replyPathOf } from "./layout.ts";
import { asPrinted, fileOfReply, maskedReply, type Printing, type Reply } from "./reply.ts";
import { replyOfCall, replyOfFile } from "./reply.ts";
import { printValue, type Value } from "./values.ts";

/** A reply that is ready to be written. It holds no secret. */
export interface NewSnapshot {
  root: string;
  file: string;
  reply: ReplyFile;
}

export interface Snapshotting extends Printing {
  scope: Scope & { root: string };
  /** The request's file. */
  path: string;
  /** The number of the data row that was sent. */
  row?: number;
  setting: RequestSpec["snapshot"];
  target: PreparedCall;
  /** Writes a reply that differs, in place of failing. */
  update?: boolean;
  /** Keeps a reply that differs, for the user to accept, and gives the name that it is kept by. */
  offer?: (snapshot: NewSnapshot) => string;
}

const MOST_LISTED = 50;
const LONGEST_VALUE = 600;

export async function writeSnapshot({ root, file, reply }: NewSnapshot): Promise<void> {
  await updateFile(root, file, replyShape, (old) => ({ ...old, ...reply }));
}

/** A row has a file of its own. Without one it is compared with the request's, which all share. */
export function findSnapshot(
  root: string,
  path: string,
  row?: number,
): { file: string; saved?: ReplyFile } {
  const own = ownSnapshotOf(path, row);
  for (const file of new Set([own, replyPathOf(path)])) {
    const saved = loadFile(root, file, replyShape)?.data;
    if (saved) return { file, saved };
  }
  return { file: own };
}

function* mismatchesOf(saved: Reply, actual: Reply, how: Snapshotting): Generator<Mismatch> {
  const written = typeof how.setting === "object" ? (how.setting.ignore ?? []) : [];
  const patterns = written.map(parsePattern).filter((pattern) => pattern.length > 0);
  // A path is read from the message, or from the name that a diff or a check gives the message.
  const under = (name: string): typeof patterns =>
    patterns.filter(([first]) => first === name).map((pattern) => pattern.slice(1));
  const dotted = (method: string): string => `.${method.replace(/^\//, "").replace("/", ".")}`;
  if (saved.method && !dotted(actual.method).endsWith(dotted(saved.method)))
    yield { path: ["method"], saved: saved.method, actual: actual.method };
  yield* mismatches(saved.status, actual.status, ["status"], []);
  for (const part of ["statusMessage", "details"] as const)
    yield* mismatches(saved[part], actual[part], [part], under(part));
  const fields = [...patterns, ...under("response").filter((rest) => rest.length > 0)];
  if (receivesStream(how.target.kind) || saved.messages.length > 1) {
    const items = under("responses").filter((rest) => rest.length > 0);
    const ignored = [...fields.map((pattern) => ["*", ...pattern]), ...items];
    yield* mismatches(saved.messages, actual.messages, ["responses"], ignored);
  } else yield* mismatches(saved.messages[0], actual.messages[0], ["response"], fields);
}

function worded({ path, saved, actual }: Mismatch): Difference {
  const text = (value?: Value): string | undefined => {
    const whole = value === undefined ? undefined : printValue(value);
    return whole && whole.length > LONGEST_VALUE ? `${whole.slice(0, LONGEST_VALUE)}…` : whole;
  };
  // What stands where a secret stood may be one that this run has not seen.
  const hidden = typeof actual === "string" && printValue(saved ?? "").includes(MASK);
  const other = hidden && !actual.includes(MASK) ? "another text, which is not shown" : undefined;
  return { path: formatPath(path), saved: text(saved), actual: other ?? text(actual) };
}

async function differencesFrom(
  file: ReplyFile,
  actual: Reply,
  how: Snapshotting,
): Promise<Pick<SnapshotReview, "differences" | "more">> {
  const filled = await fillReply(file, how.scope, how.target);
  const saved = replyOfFile(filled);
  const against = (messages: Value[]): Iterable<Mismatch> =>
    mismatchesOf(maskedReply({ ...saved, messages }, how.mask), actual, how);
  const [first] = against(saved.messages);
  const found = { differences: [] as Difference[], more: 0 };
  if (first === undefined) return found;
  for (const mismatch of against((await asPrinted(how, filled.body)) ?? saved.messages)) {
    if (found.differences.length < MOST_LISTED) found.differences.push(worded(mismatch));
    else found.more++;
  }
  return found;
}

/** The reply as a snapshot holds it. A status that this side made is no reply of the server's. */
export async function replyToSave(
  how: Printing,
  result: CallResult,
  messages: Iterable<Uint8Array> = result.replies,
): Promise<Reply> {
  const outcome = statusOrThrow(result);
  const reply = maskedReply(await replyOfCall(how, outcome, messages), how.mask);
  if (result.endedBy !== "client" || outcome.status.code === STATUS.OK) return reply;
  throw new WirecallError(
    "reply",
    `The call ended ${reply.status} before the server had ended it.`,
    {
      fix: 'A snapshot needs a whole reply. End a stream that would go on with "until".',
    },
  );
}

async function review(how: Snapshotting, result: CallResult): Promise<SnapshotReview> {
  const { root } = how.scope;
  const actual = await replyToSave(how, result);
  const { file, saved } = findSnapshot(root, how.path, how.row);
  const own = ownSnapshotOf(how.path, how.row);
  const none = { differences: [], more: 0 };
  // A snapshot may use what its own request captures, such as a new id.
  const captured = new Map([...(how.scope.captured ?? []), ...result.captured]);
  const found = saved
    ? await differencesFrom(saved, actual, { ...how, scope: { ...how.scope, captured } }).catch(
        (error: unknown) => {
          if (how.update) return undefined;
          const { code, message, fix } = toReport(error);
          throw new WirecallError(code, message, { fix, place: { file } });
        },
      )
    : undefined;
  if (found?.differences.length === 0) return { file, state: "same", ...none };
  const snapshot = { root, file: own, reply: fileOfReply(actual) };
  // A reply that fails its own checks is not one to measure others by.
  if (how.update && result.checks.every(({ passed }) => passed)) {
    await writeSnapshot(snapshot);
    return { file: own, state: "written", ...(found ?? none) };
  }
  const state = saved ? "differs" : "missing";
  return { file, state, ...(found ?? none), offer: how.offer?.(snapshot) };
}

/** One check of a call that has a status. It does not throw. */
export async function compareSnapshot(
  prepare: () => Snapshotting | Promise<Snapshotting>,
  result: CallResult,
): Promise<CheckResult> {
  let how: Snapshotting | undefined;
  const check = { expression: "the reply to match its snapshot", actual: [] };
  try {
    const snapshot = await review((how = await prepare()), result);
    return { ...check, snapshot, passed: ["same", "written"].includes(snapshot.state) };
  } catch (error) {
    const text = describeReport(toReport(error)).join(" ");
    return { ...check, passed: false, error: how?.mask(text) ?? text };
  }
}
