<script lang="ts">
  import Field from "../../ui/Field.svelte";
  import AuthForm from "../auth/AuthForm.svelte";
  import { faultsOf, fromLines, toLines } from "../metadata/entries.ts";
  import type { SectionProps } from "./editing.svelte.ts";

  const { own, inherited, onChange }: SectionProps = $props();

  /** The text as it is typed, which its entries would not give back. */
  let typed = $state<string>();
  const fault = $derived(faultsOf(own.metadata ?? [], undefined).find(Boolean));
</script>

<AuthForm
  own={own.auth}
  above={inherited.auth}
  origin="from the workspace"
  onChange={(auth) => onChange({ auth })}
/>
<Field label="Metadata" note="one name: value a line" error={fault?.text}>
  {#snippet children(id)}
    <textarea
      {id}
      class="control mono"
      rows="3"
      spellcheck="false"
      placeholder={toLines(inherited.metadata ?? [])}
      bind:value={
        () => typed ?? toLines(own.metadata ?? []),
        (text) => onChange({ metadata: fromLines((typed = text)) })
      }
      onblur={() => (typed = undefined)}></textarea>
  {/snippet}
</Field>
<p class="muted">A credential that you type here becomes a secret. The file gets only its name.</p>

<style>
  textarea {
    padding-block: 0.5rem;
    resize: vertical;
  }
</style>
