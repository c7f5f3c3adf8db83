<script lang="ts">
  import { host } from "../../bridge/host.ts";
  import type { PageTab } from "../../shell/tabs.ts";
  import Checkbox from "../../ui/Checkbox.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import Field from "../../ui/Field.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import Select from "../../ui/Select.svelte";
  import NumberSetting from "./NumberSetting.svelte";
  import { changePreferences, loadPreferences, preferences } from "../../state/preferences.ts";

  const { tab: _ }: { tab: PageTab } = $props();

  const THEMES = [
    { value: "system", label: "As the system" },
    { value: "light", label: "Light" },
    { value: "dark", label: "Dark" },
  ] as const;

  // The file may have been edited, or repaired, since the window opened.
  const loading = query(() => (host.restricted ? undefined : loadPreferences()));
</script>

{#snippet toggle(
  name: "wordWrap" | "stacked" | "emitDefaults" | "protoNames" | "keepHistory",
  label: string,
)}
  <Checkbox
    {label}
    checked={preferences.state[name] ?? false}
    onValue={(checked) => changePreferences({ [name]: checked })}
  />
{/snippet}

<div class="sheet page">
  {#if loading.error}<ErrorCard error={loading.error} />{/if}

  <section class="card">
    <h2>Appearance</h2>
    <Field label="Theme">
      {#snippet children(id)}
        <Select
          {id}
          class="theme"
          options={THEMES}
          value={preferences.state.theme ?? "system"}
          onValue={(theme) => changePreferences({ theme })}
        />
      {/snippet}
    </Field>
    <NumberSetting name="fontSize" label="Font size" unit="px" />
    {@render toggle("wordWrap", "Wrap long lines")}
    {@render toggle("stacked", "Stack the response below the request")}
    {@render toggle("emitDefaults", "Show default values in messages")}
    {@render toggle("protoNames", "Show field names as the .proto spells them")}
  </section>

  {#if !host.restricted}
    <section class="card">
      <h2>Limits</h2>
      <NumberSetting
        name="maxMessageMiB"
        label="Largest message"
        unit="MiB"
        help="Also after decompression, and for the command line too."
      />
      <NumberSetting name="maxDescriptorSetMiB" label="Largest descriptor set" unit="MiB" />
      <NumberSetting
        name="maxLogMiB"
        label="Message log of one call"
        unit="MiB"
        help="A long stream spills to disk. At this size its call is cancelled, and what came is kept."
      />
    </section>

    <section class="card">
      <h2>History</h2>
      {@render toggle("keepHistory", "Keep a history of calls and their replies")}
      <NumberSetting
        name="maxHistoryMiB"
        label="Size of the history"
        unit="MiB"
        help="Past this, the oldest calls are removed."
      />
    </section>
  {/if}
</div>

<style>
  .page > :global(*) {
    width: min(48rem, 100%);
    margin-inline: auto;
  }
  section {
    display: grid;
    gap: 1rem;
  }
  h2 {
    font-size: 1.1rem;
  }
  section :global(.theme) {
    width: 12rem;
  }
</style>
