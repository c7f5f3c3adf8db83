<script lang="ts" generics="Props extends object">
  import type { Component } from "svelte";
  import { messageOf } from "#main/core/errors.ts";
  import Button from "./Button.svelte";
  import ErrorCard from "./ErrorCard.svelte";
  import { firstPaint } from "./first-paint.ts";
  import { loaded, type Loader } from "./lazy.ts";

  const { load, props }: { load: Loader<Props>; props: Props } = $props();

  let fetches = $state(0);
  const loader = $derived(load);
  const View = $derived.by(() => {
    void fetches;
    return loaded.get(loader) as Component<Props> | undefined;
  });

  $effect(() => {
    const wanted = loader;
    if (loaded.has(wanted)) return;
    void firstPaint.then(wanted).then((module) => {
      loaded.set(wanted, module.default);
      fetches++;
    });
  });
</script>

{#key View}
  <svelte:boundary onerror={(error) => reportError(error)}>
    {#if View}<View {...props} />{/if}
    {#snippet failed(error, reset)}
      <div class="sheet">
        <ErrorCard error={{ message: "This view could not be shown.", fix: messageOf(error) }}>
          <Button onclick={reset}>Try again</Button>
        </ErrorCard>
      </div>
    {/snippet}
  </svelte:boundary>
{/key}
