export type Monaco = typeof import("./monaco-setup.ts");

let loading: Promise<Monaco> | undefined;

/** Monaco is megabytes of code, so it is fetched only once the window has been drawn. */
export function loadMonaco(): Promise<Monaco> {
  loading ??= new Promise<void>((resolve) => requestIdleCallback(() => resolve(), { timeout: 100 }))
    .then(() => import("./monaco-setup.ts"))
    .catch((error: unknown) => {
      loading = undefined;
      throw error;
    });
  return loading;
}
