<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import ChevronRight from "@lucide/svelte/icons/chevron-right";
  import { SvelteSet } from "svelte/reactivity";
  import Checkbox from "../../ui/Checkbox.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import { getForm } from "./form.ts";
  import MaskTree from "./MaskTree.svelte";

  interface Props {
    typeName: string;
    /** The path to this message, with its final dot. */
    prefix: string;
    has: (path: string) => boolean;
    onToggle: (path: string, on: boolean) => void;
  }

  const { typeName, prefix, has, onToggle }: Props = $props();

  const form = getForm();
  const opened = new SvelteSet<string>();
  const fields = $derived(
    form.shapeOf(typeName)?.fields.filter(({ name }) => !name.startsWith("[")) ?? [],
  );
</script>

{#each fields as { name, holds, value } (name)}
  {@const inner = holds === "one" && value.kind === "message" ? value.typeName : undefined}
  {@const isOpen = opened.has(name)}
  <div class="line mono">
    <Checkbox
      label={name}
      checked={has(prefix + name)}
      onValue={(on) => onToggle(prefix + name, on)}
    />
    {#if inner}
      <IconButton
        icon={isOpen ? ChevronDown : ChevronRight}
        label="Fields of {name}"
        aria-expanded={isOpen}
        onclick={() => (isOpen ? opened.delete(name) : opened.add(name))}
      />
    {/if}
  </div>
  {#if inner && isOpen}
    <div class="inner"><MaskTree typeName={inner} prefix="{prefix}{name}." {has} {onToggle} /></div>
  {/if}
{/each}

<style>
  .line {
    gap: 0;
    height: 2rem;
  }
  .inner {
    padding-left: 1.5rem;
  }
</style>
