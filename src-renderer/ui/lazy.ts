import type { Component } from "svelte";

/** A component whose code is fetched on first use: `() => import("./Page.svelte")`. */
export type Loader<Props extends object = object> = () => Promise<{ default: Component<Props> }>;

/** What has been fetched, so that it shows at once the next time. */
export const loaded: WeakMap<object, unknown> = new WeakMap();
