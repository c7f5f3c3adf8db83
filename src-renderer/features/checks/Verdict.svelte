<script lang="ts">
  import CircleCheck from "@lucide/svelte/icons/circle-check";
  import CircleDashed from "@lucide/svelte/icons/circle-dashed";
  import CircleX from "@lucide/svelte/icons/circle-x";

  const { passed }: { passed: boolean | undefined } = $props();

  const LOOKS = {
    true: { Glyph: CircleCheck, colour: "ok", label: "Passed" },
    false: { Glyph: CircleX, colour: "danger", label: "Failed" },
    undefined: { Glyph: CircleDashed, colour: "muted", label: "Not run" },
  };
  const { Glyph, colour, label } = $derived(LOOKS[`${passed}`]);
</script>

<span role="img" aria-label={label} style:color="var(--{colour})"><Glyph /></span>

<style>
  span {
    display: flex;
  }
</style>
