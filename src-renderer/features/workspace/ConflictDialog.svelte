<script lang="ts">
  import { diffLines } from "diff";
  import type { RequestSpec } from "#main/core/settings.ts";
  import { holdsDefaults } from "#main/core/workspace/files/layout.ts";
  import { differingKeys } from "#main/core/workspace/tidy.ts";
  import { findRequest, updateTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import Dialog from "../../ui/Dialog.svelte";
  import { showToast } from "../../ui/toasts.ts";
  import { standOn } from "../../state/file-tabs.ts";
  import { saveTab } from "./saving.ts";
  import { onDisk } from "../../state/workspace.ts";

  type Key = keyof RequestSpec;

  const { id, onDone }: { id: string; onDone: () => void } = $props();

  const DIFF_TIMEOUT_MS = 200;
  const tab = $derived(findRequest(id));
  const found = $derived(onDisk.state[id]);
  const file = $derived(found?.type === "saved" ? found : undefined);
  const [base, mine, theirs] = $derived([tab?.saved ?? {}, tab?.spec ?? {}, file?.spec ?? {}]);
  const keys = $derived(differingKeys(mine, theirs));
  /** Each setting starts on the side that changed it, and on the tab's if both did. */
  let kept = $derived(differingKeys(base, mine));

  function asLines(value: unknown): string {
    if (typeof value === "string") return value;
    if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "";
    const text = (item: unknown): string =>
      typeof item === "string" ? item : JSON.stringify(item);
    const lines = Array.isArray(value)
      ? value.map(text)
      : Object.entries(value).map(([name, item]) => `${name}: ${text(item)}`);
    return lines.map((line) => `${line}\n`).join("");
  }

  function sides(key: Key): { text: string; own: boolean }[][] {
    const [left = "", right = ""] = [mine[key], theirs[key]].map(asLines);
    const parts = diffLines(left, right, { timeout: DIFF_TIMEOUT_MS });
    if (!parts) return [[{ text: left, own: true }], [{ text: right, own: true }]];
    return [
      parts.filter((part) => !part.added).map((part) => ({ text: part.value, own: part.removed })),
      parts.filter((part) => !part.removed).map((part) => ({ text: part.value, own: part.added })),
    ];
  }

  function settle(fromTab: Key[]): void {
    if (!tab || !file) return onDone();
    const { spec, saved, revision } = tab;
    const chosen = { ...theirs, ...Object.fromEntries(fromTab.map((key) => [key, mine[key]])) };
    const tabId = id;
    standOn(tabId, file, chosen);
    const undo = (): void => updateTab(tabId, { spec, saved, revision });
    const text =
      fromTab.length > 0
        ? "The tab has your choice. Save it to write the file."
        : "The tab now has the file's version.";
    showToast({ text, action: { label: "Undo", run: undo } });
    onDone();
  }

  function saveCopy(): void {
    const tabId = id;
    onDone();
    void saveTab(tabId, true);
  }
</script>

<Dialog
  title="Choose between your changes and the file's"
  width="58rem"
  onClose={() => onDone()}
  onSubmit={() => settle(kept)}
>
  {#each keys as key (key)}
    <fieldset>
      <legend class="mono">{key}</legend>
      {#each sides(key) as parts, side (side)}
        {@const isMine = side === 0}
        <div class={["card", { chosen: kept.includes(key) === isMine }]}>
          <label class="line">
            <input
              type="radio"
              name={key}
              checked={kept.includes(key) === isMine}
              onchange={() => (kept = isMine ? [...kept, key] : kept.filter((one) => one !== key))}
            />
            {isMine ? "In this tab" : "On disk"}
          </label>
          {#if parts.some(({ text }) => text)}
            <pre>{#each parts as { text, own }, at (at)}<span class={{ own }}>{text}</span
                >{/each}</pre>
          {:else}
            <p class="muted">Not set</p>
          {/if}
        </div>
      {/each}
    </fieldset>
  {/each}
  {#snippet actions()}
    {#if !holdsDefaults(tab?.origin?.file ?? "")}<Button onclick={saveCopy}>
        Save mine as a copy…
      </Button>{/if}
    <span class="grow"></span>
    <Button onclick={() => onDone()}>Cancel</Button>
    <Button onclick={() => settle([])}>Take all from disk</Button>
    <Button type="submit" variant="primary">Use these</Button>
  {/snippet}
</Dialog>

<style>
  fieldset {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 0.8rem;
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
  legend {
    margin-bottom: 0.4rem;
    padding: 0;
  }
  .card {
    min-width: 0;
    padding: 0.6rem 0.8rem;
  }
  .chosen {
    border-color: var(--accent);
  }
  label {
    margin-bottom: 0.4rem;
  }
  input {
    margin: 0;
  }
  pre {
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
  .own {
    background: var(--warning-soft);
  }
</style>
