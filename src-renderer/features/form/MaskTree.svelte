<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import ChevronRight from "@lucide/svelte/icons/chevron-right";
  import { SvelteSet } from "svelte/reactivity";
  import type { FieldShape } from "#main/core/codec/body/assist/shape.ts";
  import Checkbox from "../../ui/Checkbox.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import { getForm } from "./form.ts";

  interface Props {
    typeName: string;
    has: (path: string) => boolean;
    onToggle: (path: string, on: boolean) => void;
  }

  const { typeName, has, onToggle }: Props = $props();

  const form = getForm();
  const opened = new SvelteSet<string>();
  const fieldsOf = (name: string): FieldShape[] =>
    form.shapeOf(name)?.fields.filter((field) => !field.name.startsWith("[")) ?? [];
</script>

{#snippet level(message: string, prefix: string)}
  {#each fieldsOf(message) as { name, holds, value } (name)}
    {@const inner = holds === "one" && value.kind === "message" ? value.typeName : undefined}
    {@const isOpen = opened.has(prefix + name)}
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
          onclick={() => (isOpen ? opened.delete(prefix + name) : opened.add(prefix + name))}
        />
      {/if}
    </div>
    {#if inner && isOpen}
      <div class="inner">{@render level(inner, `${prefix}${name}.`)}</div>
    {/if}
  {/each}
{/snippet}

{@render level(typeName, "")}

<style>
  .line {
    gap: 0;
    height: 2rem;
  }
  .inner {
    padding-left: 1.5rem;
  }
</style>
