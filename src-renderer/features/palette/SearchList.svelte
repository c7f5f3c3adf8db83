<script lang="ts">
  import Search from "@lucide/svelte/icons/search";
  import { untrack } from "svelte";
  import { moveInList } from "../../ui/keys.ts";
  import KindIcon from "../../ui/KindIcon.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import type { Result } from "./result.ts";

  interface Props {
    label: string;
    placeholder?: string;
    search: string;
    results: Result[];
    /** While the results are those of an earlier search. Enter then waits for the new ones. */
    busy: boolean;
    empty?: string;
  }

  let {
    label,
    placeholder = label,
    search = $bindable(),
    results,
    busy,
    empty = "Nothing matches.",
  }: Props = $props();

  const id = $props.id();
  let wanted = $state(0);
  let isWaiting = $state(false);
  const active = $derived(Math.min(wanted, results.length - 1));

  function onkeydown(event: KeyboardEvent): void {
    const target = /Home|End/.test(event.key)
      ? undefined
      : moveInList(event.key, active, results.length);
    if (target !== undefined) {
      wanted = target;
      document.getElementById(`${id}-${target}`)?.scrollIntoView({ block: "nearest" });
    } else if (event.key === "Enter" && !event.isComposing) isWaiting = true;
    else return;
    event.preventDefault();
  }

  $effect(() => {
    if (!isWaiting || busy) return;
    isWaiting = false;
    untrack(() => results[active]?.run());
  });
</script>

<div class="box">
  <TextInput
    autofocus
    icon={Search}
    {label}
    {placeholder}
    role="combobox"
    aria-expanded={results.length > 0}
    aria-controls={id}
    aria-activedescendant={active < 0 ? undefined : `${id}-${active}`}
    value={search}
    onValue={(text) => ([search, wanted] = [text, 0])}
    {onkeydown}
  />
</div>
<div {id} class="results" role="listbox" aria-label="Results" hidden={results.length === 0}>
  {#each results as { id: key, title, detail, hint, icon: Glyph, callKind, run }, at (key)}
    <button
      id="{id}-{at}"
      type="button"
      class="line"
      role="option"
      tabindex="-1"
      aria-selected={at === active}
      onpointermove={() => (wanted = at)}
      onclick={run}
    >
      {#if callKind}<KindIcon kind={callKind} />{:else if Glyph}<Glyph class="muted" />{/if}
      <span class="title truncate">{title}</span>
      <span class="muted grow truncate">{detail}</span>
      {#if hint}<span class="muted hint">{hint}</span>{/if}
    </button>
  {/each}
</div>
{#if results.length === 0}<p class="muted">{busy ? "Searching…" : empty}</p>{/if}

<style>
  .box {
    padding: 0.6rem;
  }
  .results {
    max-height: 26rem;
    padding: 0 0.6rem 0.6rem;
    overflow: auto;
  }
  button {
    width: 100%;
    height: 2.2rem;
    padding: 0 0.7rem;
    border-radius: var(--radius);
    text-align: left;
  }
  [aria-selected="true"] {
    background: var(--accent-soft);
  }
  .title {
    flex: 0 1 auto;
  }
  .hint {
    flex: none;
    font-size: var(--small);
  }
  p {
    padding: 0.3rem 1.3rem 1rem;
  }
</style>
