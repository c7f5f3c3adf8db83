<script lang="ts">
  import type { RunSettings } from "#main/engine/workspace/running.ts";
  import AmountField from "../../ui/AmountField.svelte";
  import Checkbox from "../../ui/Checkbox.svelte";
  import Field from "../../ui/Field.svelte";
  import PathInput from "../../ui/PathInput.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import { PICK_DATA } from "../checks/data-file.ts";
  import { changeSettings } from "./runs.ts";

  const { settings }: { settings: RunSettings } = $props();
  const MOST_SECONDS = 2_147_483;
</script>

<section aria-label="Run options">
  <Field label="Data file">
    {#snippet children(id)}
      <PathInput
        {id}
        placeholder="Their own"
        value={settings.data}
        pick={PICK_DATA}
        onValue={(data) => changeSettings({ data: data || undefined })}
      />
    {/snippet}
  </Field>
  <Field label="Seed">
    {#snippet children(id)}
      <TextInput
        {id}
        inputmode="numeric"
        placeholder="New values each run"
        value={settings.seed}
        onValue={(seed) => changeSettings({ seed: seed.trim() || undefined })}
      />
    {/snippet}
  </Field>
  <AmountField
    label="Time limit for each call"
    unit="s"
    help=""
    placeholder="Its deadline"
    most={MOST_SECONDS}
    value={settings.maxTime}
    onValue={(maxTime) => changeSettings({ maxTime })}
  />
  <AmountField
    label="Wait for a server to start"
    unit="s"
    help=""
    placeholder="No wait"
    most={MOST_SECONDS}
    value={settings.wait}
    onValue={(wait) => changeSettings({ wait })}
  />
  <div class="line switches">
    <Checkbox
      label="Fail on warnings"
      checked={settings.strict ?? false}
      onValue={(strict) => changeSettings({ strict })}
    />
    <Checkbox
      label="Update snapshots in the next run"
      checked={settings.updateSnapshots ?? false}
      onValue={(updateSnapshots) => changeSettings({ updateSnapshots })}
    />
  </div>
</section>

<style>
  section {
    display: grid;
    flex: none;
    grid-template-columns: repeat(auto-fit, minmax(min(13rem, 100%), 1fr));
    gap: 0.8rem 1.2rem;
    padding: 0.9rem 1.2rem;
    border-top: 1px solid var(--border);
    background: var(--surface-sunken);
  }
  .switches {
    flex-wrap: wrap;
    grid-column: 1 / -1;
    gap: 0.6rem 1.6rem;
  }
</style>
