<!-- The kind of auth and its fields, for a request or for an environment. -->
<script lang="ts">
  import type { AuthSettings } from "#main/core/settings.ts";
  import type { Inheritance } from "../../state/inheritance.ts";
  import Field from "../../ui/Field.svelte";
  import Select from "../../ui/Select.svelte";
  import AuthInput from "./AuthInput.svelte";
  import { fieldsOf, KINDS } from "./forms.ts";

  interface Props extends Inheritance {
    own: AuthSettings | undefined;
    /** What is inherited, and where from. */
    above: AuthSettings | undefined;
    origin: string | undefined;
    onChange: (auth: AuthSettings | undefined) => void;
  }

  const { own, above, origin, onChange, note, onReset }: Props = $props();

  type Choice = AuthSettings["type"] | "inherit";

  const choices = $derived<{ value: Choice; label: string }[]>([
    ...(above
      ? [{ value: "inherit" as const, label: `${KINDS[above.type].label}, ${origin}` }]
      : []),
    ...Object.values(KINDS).map(({ label, blank }) => ({ value: blank.type, label })),
  ]);
  /** What was typed for each kind, so that a look at another one loses nothing. */
  const typed: Partial<Record<Choice, AuthSettings>> = {};

  function choose(choice: Choice): void {
    if (own) typed[own.type] = own;
    const isUnset = choice === "inherit" || (choice === "none" && !above);
    onChange(isUnset ? undefined : (typed[choice] ?? KINDS[choice].blank));
  }

  function change(before: AuthSettings, field: string, value: string | number | undefined): void {
    const entries = Object.entries({ ...before, [field]: value });
    const kept = entries.filter(([key, item]) => item || key in KINDS[before.type].blank);
    onChange(Object.fromEntries(kept) as AuthSettings);
  }
</script>

<Field label="Auth type" {note} {onReset}>
  {#snippet children(id)}
    <Select
      {id}
      options={choices}
      value={own?.type ?? (above ? "inherit" : "none")}
      onValue={choose}
    />
  {/snippet}
</Field>
{#if own}
  {#each fieldsOf(own) as field (`${own.type}.${field.name}`)}
    <AuthInput
      {field}
      value={(own as Record<string, string | number | undefined>)[field.name]}
      onValue={(value) => change(own, field.name, value)}
    />
  {/each}
{/if}
