<script lang="ts">
  import type { Snippet } from "svelte";
  import type { Icon } from "../../ui/icon.ts";
  import IconButton from "../../ui/IconButton.svelte";
  import Popover from "../../ui/Popover.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import type { InputProps } from "./form.ts";
  import { setText, textOf, unsetWhenEmpty } from "./spot.ts";

  interface Props extends Omit<InputProps, "shape"> {
    icon: Icon;
    /** Names the button and the picker that it opens. */
    title: string;
    children: Snippet;
  }

  const { spot, label, id, placeholder, invalid, icon, title, children }: Props = $props();

  let anchor = $state<Element>();
  const typing = unsetWhenEmpty(
    () => spot,
    (text) => setText(spot, text),
  );
</script>

<TextInput mono {label} {id} {placeholder} {invalid} value={textOf(spot)} {...typing}>
  <IconButton
    {icon}
    label={title}
    style="margin-right: -0.6rem"
    onclick={(event) => (anchor = event.currentTarget)}
  />
</TextInput>
{#if anchor}
  <Popover {anchor} label={title} align="end" width="24rem" onClose={() => (anchor = undefined)}>
    <div class="sheet">{@render children()}</div>
  </Popover>
{/if}

<style>
  .sheet {
    flex: auto;
    gap: 0.6rem;
    padding: 0.9rem;
  }
</style>
