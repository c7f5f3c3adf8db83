<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import type { Snippet } from "svelte";
  import { completeExpression } from "../../state/completion.ts";
  import CompletingInput from "../../ui/CompletingInput.svelte";
  import IconButton from "../../ui/IconButton.svelte";

  interface Props {
    label: string;
    text: string;
    placeholder: string;
    fault?: string | null;
    onValue: (text: string) => void;
    /** The empty row at the end has none. */
    onRemove?: () => void;
    /** Before the expression. */
    children?: Snippet;
  }

  const { label, text, placeholder, fault, onValue, onRemove, children }: Props = $props();
  const id = $props.id();
</script>

<div class="line">
  {@render children?.()}
  <!-- An input drops line breaks, which would join the words of an expression saved as a block. -->
  <CompletingInput
    class="grow"
    mono
    {label}
    {placeholder}
    value={text.replaceAll("\n", " ")}
    invalid={!!fault}
    aria-describedby={fault ? id : undefined}
    complete={(before) => completeExpression(before, "check")}
    {onValue}
  />
  <IconButton
    icon={X}
    label="Remove {label.toLowerCase()}"
    style={onRemove ? "" : "visibility: hidden"}
    onclick={onRemove}
  />
</div>
{#if fault}<p {id}>{fault}</p>{/if}

<style>
  p {
    color: var(--danger);
    font-size: var(--small);
  }
</style>
