<script lang="ts">
  import type { Snippet } from "svelte";
  import { detailOf, formatPlace, type ErrorReport } from "#main/core/errors.ts";
  import Notice from "./Notice.svelte";

  interface Props {
    error: Omit<ErrorReport, "code">;
    /** The buttons that put it right. */
    children?: Snippet;
  }

  const { error, children: actions }: Props = $props();
  const place = $derived(error.place && formatPlace(error.place));
  // A diagnosis is too long for a heading, and has one of its own.
  const problem = $derived(detailOf(error, "connection")?.problem);
</script>

<Notice tone="danger" title={problem?.title ?? error.message} {actions}>
  {#if problem}<p>{problem.explanation}</p>{/if}
  {#if place}<p class="mono">{place}</p>{/if}
  {#if error.fix}<p>{error.fix}</p>{/if}
</Notice>
