<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import { tick } from "svelte";
  import type { MetadataEntry } from "#main/core/settings.ts";
  import { nameOf } from "#main/core/workspace/inherit.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import Checkbox from "../../ui/Checkbox.svelte";
  import CompletingInput from "../../ui/CompletingInput.svelte";
  import FieldNote from "../../ui/FieldNote.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import { variableIn } from "../../ui/variable-input.ts";
  import { completeVariable, NO_COMPLETIONS } from "../../state/completion.ts";
  import { inheritanceOf } from "../../state/inheritance.ts";
  import { knownVariables } from "../../state/scope.ts";
  import { faultsOf, fromLines, toLines } from "./entries.ts";
  import { completeName } from "./names.ts";
  import InheritedRows from "./InheritedRows.svelte";

  const { tab }: { tab: RequestTab } = $props();

  const entries = $derived(tab.spec.metadata ?? []);
  const faults = $derived(faultsOf(entries, knownVariables()));
  /** Typing in the blank row at the end makes it an entry. */
  const rows = $derived<MetadataEntry[]>([...entries, { name: "", value: "" }]);
  let table = $state<HTMLElement>();
  let isBulk = $state(false);
  /** The text as typed, for as long as the entries are those that it gave. */
  let draft = $state.raw<{ text: string; entries: MetadataEntry[] }>();
  const lines = $derived(
    draft && toLines(draft.entries) === toLines(entries) ? draft.text : toLines(entries),
  );

  function store(changed: MetadataEntry[]): void {
    const last = changed.findLastIndex(({ name, value }) => name !== "" || value !== "");
    updateSpec(tab.id, { metadata: last === -1 ? undefined : changed.slice(0, last + 1) });
  }

  function change(at: number, changes: Partial<MetadataEntry>): void {
    const { name = "", value = "", disabled } = { ...rows[at], ...changes };
    store(rows.with(at, { name, value, ...(disabled && { disabled }) }));
  }

  function typeLines(text: string): void {
    // A line can only be on or off, so one that a variable switches keeps that variable.
    const typed = fromLines(text).map((entry) => {
      const before = entries.find(
        ({ name, disabled }) => name === entry.name && variableIn(disabled),
      );
      return entry.disabled && before ? { ...entry, disabled: before.disabled } : entry;
    });
    draft = { text, entries: typed };
    store(draft.entries);
  }

  async function override(entry: MetadataEntry): Promise<void> {
    store([...entries, entry]);
    await tick();
    const value = table?.querySelector<HTMLInputElement>(`[aria-label="Value ${entries.length}"]`);
    value?.focus();
    value?.select();
  }

  /** Whole headers that are pasted into an empty row become rows. */
  function paste(event: ClipboardEvent, at: number): void {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (rows[at]?.name || rows[at]?.value || !text.includes(":")) return;
    event.preventDefault();
    store(rows.toSpliced(at, 1, ...fromLines(text)));
  }
</script>

<div class="sheet">
  <div class="line">
    <p class="muted grow">
      {isBulk
        ? "One name: value a line. A # turns a line off."
        : "Names may repeat. A name that ends in -bin takes base64."}
    </p>
    <Button variant="link" onclick={() => (isBulk = !isBulk)}>
      {isBulk ? "Table" : "Bulk edit"}
    </Button>
  </div>

  {#if isBulk}
    <textarea
      class="control mono"
      aria-label="Metadata as text"
      spellcheck="false"
      rows="10"
      bind:value={() => lines, typeLines}></textarea>
    {#each faults as fault, at (at)}
      {#if fault}<p class="fault" role="alert">{fault.text}</p>{/if}
    {/each}
  {:else}
    <div bind:this={table} class="rows" role="group" aria-label="Metadata">
      {#each rows as { name, value, disabled }, at (at)}
        {@const fault = faults[at]}
        {@const isEntry = at < entries.length}
        {@const override = inheritanceOf(tab, `metadata.${nameOf({ name, value })}`)}
        <div class={["row", { disabled: disabled === true }]}>
          <span>
            {#if isEntry}
              <Checkbox
                hideLabel
                label="Include {name || `row ${at + 1}`}"
                checked={variableIn(disabled) ? (disabled as boolean) : !disabled}
                onValue={(on) => change(at, { disabled: !on })}
              />
            {/if}
          </span>
          <CompletingInput
            mono
            label="Name {at + 1}"
            placeholder="name"
            tentative
            value={name}
            invalid={fault?.part === "name"}
            onValue={(typed) => change(at, { name: typed })}
            complete={(before) => completeVariable(before) ?? completeName(before)}
            onpaste={(event) => paste(event, at)}
          />
          <CompletingInput
            mono
            label="Value {at + 1}"
            placeholder={name.trim().endsWith("-bin") ? "base64" : "value"}
            {value}
            invalid={fault?.part === "value"}
            complete={(before) => completeVariable(before) ?? NO_COMPLETIONS}
            onValue={(typed) => change(at, { value: typed })}
          />
          {#if isEntry}
            <IconButton
              icon={X}
              label="Remove {name || `row ${at + 1}`}"
              onclick={() => store(entries.toSpliced(at, 1))}
            />
          {/if}
          {#if override.onReset}<p class="line override">
              <FieldNote label={name} {...override} />
            </p>{/if}
          {#if fault}<p class="fault" role="alert">{fault.text}</p>{/if}
        </div>
      {/each}
    </div>
  {/if}
  <InheritedRows own={entries} onOverride={override} />
</div>

<style>
  .rows {
    display: grid;
    gap: 0.4rem;
  }
  .row {
    display: grid;
    grid-template-columns: 1.3rem minmax(0, 2fr) minmax(0, 3fr) 2rem;
    gap: 0.2rem 0.4rem;
    align-items: center;
  }
  .disabled :global(.control) {
    background: var(--surface-sunken);
    color: var(--muted);
  }
  .override {
    grid-column: 2 / -1;
  }
  .fault {
    grid-column: 2 / -1;
    color: var(--danger);
    overflow-wrap: anywhere;
  }
  textarea {
    padding: 0.6rem 0.7rem;
    resize: vertical;
  }
</style>
