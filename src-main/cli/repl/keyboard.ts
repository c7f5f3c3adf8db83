import {
  clearScreenDown,
  createInterface,
  cursorTo,
  emitKeypressEvents,
  type Interface,
  type Key,
  moveCursor,
} from "node:readline";
import { PassThrough } from "node:stream";
import { safeLine } from "../safe-text.ts";
import { type Backlog, createBacklog } from "./backlog.ts";
import type { Answer, Console, Question } from "./console.ts";

type Press = [text: string | undefined, key: Key];

const CONTROL_BACKSLASH = "\x1c";
const { stdin, stderr } = process;

function isControl(key: Key, letter: string): boolean {
  return key.ctrl === true && key.name === letter;
}

/** Ctrl+Z. The process stands still inside `kill`, and goes on when the shell resumes it. */
function suspend(editor: Interface): void {
  if (process.platform === "win32") return;
  stdin.setRawMode(false);
  process.kill(process.pid, "SIGTSTP");
  stdin.setRawMode(true);
  editor.prompt(true);
}

/**
 * Edits one line. Readline would close the terminal on Ctrl+D and drop the keys that follow a
 * line, so it is given no input of its own, and is fed one key at a time.
 */
function editLine(presses: Backlog<Press>, question: Question): [Interface, Promise<Answer>] {
  let words: string[] = [];
  let answer: Answer | undefined;
  const editor = createInterface({
    input: new PassThrough(),
    output: stderr,
    terminal: true,
    prompt: question.prompt,
    history: [...(question.history ?? [])],
    historySize: Infinity,
    completer: (line: string) => {
      const typed = line.slice(line.lastIndexOf(" ") + 1);
      const matches = words.filter((word) => word.startsWith(typed));
      return [matches.length === 1 ? [`${matches.join("")} `] : matches, typed];
    },
  });
  editor.on("line", (line) => (answer = { line })).prompt();

  async function feed(): Promise<Answer> {
    while (answer === undefined) {
      const [text, key] = (await presses.take(question.signal)) ?? [];
      if (!key || (isControl(key, "d") && editor.line === "")) return "end";
      if (isControl(key, "c")) return "skip";
      if (key.name === "tab" && question.complete) {
        words = (await question.complete(editor.line.slice(0, editor.cursor))).map(safeLine);
      }
      if (isControl(key, "z")) suspend(editor);
      else editor.write(text ?? "", key);
    }
    return answer;
  }

  const done = feed().finally(() => {
    if (answer === undefined) stderr.write("\n");
    editor.close();
  });
  return [editor, done];
}

/** Reads a person's keys, with line editing, history and completion. */
export function openKeyboard(): Console {
  const presses = createBacklog<Press>();
  let editor: Interface | undefined;
  let running: AbortController | undefined;
  let previous: Key | undefined;

  const onPress = (text: string | undefined, key: Key): void => {
    const isSecondHalfOfCrLf = key.name === "enter" && previous?.name === "return";
    previous = key;
    if (isSecondHalfOfCrLf) return;
    if (text === CONTROL_BACKSLASH) return running?.abort();
    // Behind keys that are still to be read, Ctrl+C belongs to a question that is yet to come.
    if (isControl(key, "c") && running && !editor && presses.items.length === 0) running.abort();
    else presses.push([text, key]);
  };
  const listen = (): void => void stdin.setRawMode(true).on("keypress", onPress).resume();
  const release = (): void => void stdin.off("keypress", onPress).setRawMode(false).pause();
  emitKeypressEvents(stdin);
  stdin.on("end", () => presses.end());
  listen();

  return {
    attended: true,
    async ask(question) {
      if (question.signal?.aborted) return "end";
      const [opened, done] = editLine(presses, question);
      editor = opened;
      return done.finally(() => (editor = undefined));
    },
    above(print) {
      if (!editor) return print();
      const { rows } = editor.getCursorPos();
      moveCursor(stderr, 0, -rows);
      cursorTo(stderr, 0);
      clearScreenDown(stderr);
      const result = print();
      // Readline redraws from where it believes the line to begin.
      stderr.write("\n".repeat(rows));
      editor.prompt(true);
      return result;
    },
    async cancellable(work) {
      running = new AbortController();
      return work(running.signal).finally(() => (running = undefined));
    },
    async aside(prompt) {
      release();
      return prompt().finally(listen);
    },
    close: release,
  };
}
