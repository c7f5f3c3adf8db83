<script lang="ts">
  import { PREFERENCE_RANGES } from "#main/core/limits.ts";
  import Field from "../../ui/Field.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import { changePreferences, preferences } from "../../state/preferences.ts";

  interface Props {
    name: keyof typeof PREFERENCE_RANGES;
    label: string;
    unit: string;
    help?: string;
  }

  const { name, label, unit, help }: Props = $props();
  const [least, most] = $derived(PREFERENCE_RANGES[name]);
  const stored = $derived(preferences.state[name]);
  let text = $derived(String(stored ?? ""));
  let error = $state<string>();

  async function commit(): Promise<void> {
    const value = Number(text);
    const fits = Number.isInteger(value) && value >= least && value <= most;
    error = fits
      ? undefined
      : `Enter a whole number from ${least} to ${most.toLocaleString("en-US")}.`;
    if (fits) await changePreferences({ [name]: value });
  }
</script>

<Field {label} {help} {error}>
  {#snippet children(id)}
    <div class="narrow">
      <TextInput {id} bind:value={text} inputmode="numeric" invalid={!!error} onchange={commit}>
        <span class="muted">{unit}</span>
      </TextInput>
    </div>
  {/snippet}
</Field>

<style>
  .narrow {
    width: 12rem;
  }
</style>
