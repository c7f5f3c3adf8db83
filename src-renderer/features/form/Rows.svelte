<script lang="ts">
  import ArrowDown from "@lucide/svelte/icons/arrow-down";
  import ArrowUp from "@lucide/svelte/icons/arrow-up";
  import ChevronLeft from "@lucide/svelte/icons/chevron-left";
  import ChevronRight from "@lucide/svelte/icons/chevron-right";
  import Plus from "@lucide/svelte/icons/plus";
  import X from "@lucide/svelte/icons/x";
  import { type Snippet, tick } from "svelte";
  import Button from "../../ui/Button.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import Select from "../../ui/Select.svelte";

  interface Props {
    count: number;
    /** What one row is: "item". */
    noun: string;
    /** Gives each row a frame, with `head` and its buttons above its content. */
    framed?: boolean;
    onAdd: () => unknown;
    onRemove: (index: number) => void;
    onSwap?: (a: number, b: number) => void;
    head?: Snippet<[index: number]>;
    row: Snippet<[index: number]>;
  }

  const { count, noun, framed, onAdd, onRemove, onSwap, head, row }: Props = $props();

  /** Only a page of rows is drawn, so a list of any length costs the same. */
  const size = $derived(framed ? 10 : 20);
  let element: HTMLElement;
  let wanted = $state(0);
  const pages = $derived(Math.max(1, Math.ceil(count / size)));
  const page = $derived(Math.min(wanted, pages - 1));
  const indexes = $derived(
    Array.from({ length: Math.min(size, count - page * size) }, (_, at) => page * size + at),
  );
  const options = $derived(
    Array.from({ length: pages }, (_, at) => ({
      value: String(at),
      label: `${at * size + 1} to ${Math.min(count, (at + 1) * size)}`,
    })),
  );

  /** Turns to a row, and puts the focus on the first of these controls in it that can take it. */
  async function goTo(index: number, ...selectors: string[]): Promise<void> {
    wanted = Math.floor(Math.max(index, 0) / size);
    await tick();
    const target = element.querySelector(`:scope > [data-row="${index}"]`);
    const found = selectors
      .map((selector) => target?.querySelector<HTMLElement>(selector))
      .find(Boolean);
    (found ?? element.querySelector<HTMLElement>(":scope > .foot > button"))?.focus();
    if (found instanceof HTMLInputElement) found.select();
  }

  async function add(): Promise<void> {
    await onAdd();
    await goTo(count - 1, "input, textarea, select");
  }

  async function move(index: number, by: 1 | -1): Promise<void> {
    onSwap?.(Math.min(index, index + by), Math.max(index, index + by));
    await goTo(index + by, `[data-move="${by}"]:enabled`, "[data-move]:enabled");
  }

  async function remove(index: number): Promise<void> {
    onRemove(index);
    await goTo(Math.min(index, count - 1), "[data-remove]");
  }
</script>

{#snippet tools(index: number)}
  <div class="tools">
    {#if onSwap && count > 1}
      <IconButton
        icon={ArrowUp}
        label="Move {noun} {index + 1} up"
        data-move="-1"
        disabled={index === 0}
        onclick={() => move(index, -1)}
      />
      <IconButton
        icon={ArrowDown}
        label="Move {noun} {index + 1} down"
        data-move="1"
        disabled={index === count - 1}
        onclick={() => move(index, 1)}
      />
    {/if}
    <IconButton
      icon={X}
      label="Remove {noun} {index + 1}"
      data-remove
      onclick={() => remove(index)}
    />
  </div>
{/snippet}

<div class="rows" bind:this={element}>
  {#each indexes as index (index)}
    {#if framed}
      <div class="card" data-row={index}>
        <div class="line head">
          {@render head?.(index)}<span class="grow"></span>{@render tools(index)}
        </div>
        {@render row(index)}
      </div>
    {:else}
      <div class="row" data-row={index}>
        <div class="content">{@render row(index)}</div>
        {@render tools(index)}
      </div>
    {/if}
  {/each}
  <div class="line foot">
    <Button variant="link" icon={Plus} onclick={add}>Add {noun}</Button>
    {#if pages > 1}
      <span class="grow"></span>
      <IconButton
        icon={ChevronLeft}
        label="Previous page"
        disabled={page === 0}
        onclick={() => (wanted = page - 1)}
      />
      <Select
        bare
        label="Page"
        {options}
        value={String(page)}
        onValue={(value) => (wanted = Number(value))}
      />
      <span class="muted">of {count.toLocaleString("en-US")}</span>
      <IconButton
        icon={ChevronRight}
        label="Next page"
        disabled={page === pages - 1}
        onclick={() => (wanted = page + 1)}
      />
    {/if}
  </div>
</div>

<style>
  .rows,
  .card,
  .content {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.4rem;
  }
  .card {
    padding: 0.4rem 0.9rem 0.9rem;
  }
  .head {
    margin-right: -0.5rem;
  }
  .row {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    gap: 0.2rem;
    align-items: start;
  }
  .tools {
    display: flex;
    padding-top: 0.15rem;
  }
  .foot {
    flex-wrap: wrap;
    gap: 0.1rem;
  }
</style>
