import type { Component } from "svelte";

/** A Lucide icon. Import each by its own path, `@lucide/svelte/icons/x`: the index slows the build. */
export type Icon = Component<{ class?: string }>;

export type Tone = "neutral" | "accent" | "ok" | "warning" | "danger";
