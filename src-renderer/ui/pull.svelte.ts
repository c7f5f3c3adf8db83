import { toReport, type ErrorReport } from "#main/core/errors.ts";

export interface Pulled<Input, Value> {
  /** What `value` or `error` answers, which may be behind what is wanted now. */
  readonly input: Input | undefined;
  readonly value: Value | undefined;
  readonly error: ErrorReport | undefined;
}

/**
 * Keeps fetching whatever is wanted now, one request at a time. Unlike `query` it never cancels, so
 * it shows something even while the input changes faster than the answers come. After an answer it
 * rests for `restMs`, which is how a fast stream is kept from taking the page's whole time.
 */
export function pull<Input, Value>(
  wanted: () => Input | undefined,
  fetch: (input: Input) => Promise<Value>,
  restMs: () => number = () => 0,
): Pulled<Input, Value> {
  let answer = $state.raw<Partial<Pulled<Input, Value>>>({});
  let busy = $state(false);
  let asked: string | undefined;

  $effect(() => {
    const input = busy ? undefined : wanted();
    const key = JSON.stringify(input);
    if (input === undefined || key === asked) return;
    asked = key;
    busy = true;
    const rest = restMs();
    const settle = (outcome: typeof answer): void => {
      answer = { input, ...outcome };
      if (rest > 0) setTimeout(() => (busy = false), rest);
      else busy = false;
    };
    fetch(input).then(
      (value) => settle({ value }),
      (error: unknown) => settle({ error: toReport(error) }),
    );
  });

  return {
    get input() {
      return answer.input;
    },
    get value() {
      return answer.value;
    },
    get error() {
      return answer.error;
    },
  };
}
