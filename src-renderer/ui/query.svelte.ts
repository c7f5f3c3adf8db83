import { toReport, type ErrorReport } from "#main/core/errors.ts";

export interface Query<T> {
  /** The last result, which stays while the next one loads. */
  readonly value: T | undefined;
  readonly error: ErrorReport | undefined;
  readonly loading: boolean;
  refresh(): void;
}

/**
 * Loads something for a component, and again whenever what `load` reads before its first await
 * changes. The load before it is cancelled. Return undefined when there is nothing to load.
 */
export function query<T>(load: (signal: AbortSignal) => Promise<T> | undefined): Query<T> {
  let result = $state.raw<{ value?: T; error?: ErrorReport }>({});
  let loading = $state(true);
  let round = $state(0);

  $effect(() => {
    void round;
    const controller = new AbortController();
    const settle = (outcome: typeof result): void => {
      if (!controller.signal.aborted) [result, loading] = [outcome, false];
    };
    const promise = load(controller.signal);
    loading = true;
    if (!promise) settle({});
    promise?.then(
      (value) => settle({ value }),
      (error: unknown) => settle({ error: toReport(error) }),
    );
    return () => controller.abort();
  });

  return {
    get value() {
      return result.value;
    },
    get error() {
      return result.error;
    },
    get loading() {
      return loading;
    },
    refresh: () => void round++,
  };
}
