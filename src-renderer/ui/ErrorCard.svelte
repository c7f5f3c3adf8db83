<script lang="ts">
  import type { Snippet } from "svelte";
  import { formatPlace, type ErrorReport } from "#main/core/errors.ts";
  import Notice from "./Notice.svelte";

  interface Props {
    error: Omit<ErrorReport, "code">;
    /** The buttons that put it right. */
    children?: Snippet;
  }

  const { error, children: actions }: Props = $props();
  const place = $derived(error.place && formatPlace(error.place));
</script>

<Notice tone="danger" title={error.message} {actions}>
  {#if place}<p class="mono">{place}</p>{/if}
  {#if error.fix}<p>{error.fix}</p>{/if}
</Notice>
