<script lang="ts">
  import { socketState } from "../../bridge/socket-state.ts";
  import Notice from "../../ui/Notice.svelte";

  let lost = $state(false);

  $effect(() => socketState.subscribe((state) => (lost = state.lost)));
</script>

{#if lost}
  <div class="floating">
    <Notice tone="danger" title="This page has lost its connection to Wirecall.">
      <p>
        Its calls have stopped, and it keeps trying. If Wirecall was started again, open the new URL
        that it printed.
      </p>
    </Notice>
  </div>
{/if}

<style>
  div {
    position: fixed;
    bottom: 3.5rem;
    left: 50%;
    width: min(36rem, 90vw);
    translate: -50%;
  }
</style>
