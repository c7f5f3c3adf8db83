<script lang="ts">
  import type { AuthSettings } from "#main/core/settings.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import Field from "../../ui/Field.svelte";
  import Select from "../../ui/Select.svelte";
  import { effectiveSettings } from "../../state/connection.ts";
  import { inheritanceOf } from "../../state/inheritance.ts";
  import { activeScope, originOf } from "../../state/scope.ts";
  import AuthInput from "./AuthInput.svelte";
  import { fieldsOf, KINDS } from "./forms.ts";
  import InheritedAuth from "./InheritedAuth.svelte";
  import TokenActions from "./TokenActions.svelte";

  const { tab }: { tab: RequestTab } = $props();

  type Choice = AuthSettings["type"] | "inherit";

  const own = $derived(tab.spec.auth);
  const above = $derived(activeScope.state.inherited.auth);
  const { auth, metadata = [] } = $derived(effectiveSettings(tab));
  const choices = $derived<{ value: Choice; label: string }[]>([
    ...(above
      ? [{ value: "inherit" as const, label: `${KINDS[above.type].label}, ${originOf("auth")}` }]
      : []),
    ...Object.values(KINDS).map(({ label, blank }) => ({ value: blank.type, label })),
  ]);
  const name = $derived(
    auth?.type === "api-key" ? auth.name.trim().toLowerCase() : "authorization",
  );
  const isOverridden = $derived(
    auth &&
      auth.type !== "none" &&
      metadata.some((entry) => !entry.disabled && entry.name.trim().toLowerCase() === name),
  );
  /** What was typed for each kind, so that a look at another one loses nothing. */
  const typed: Partial<Record<Choice, AuthSettings>> = {};

  function choose(choice: Choice): void {
    if (own) typed[own.type] = own;
    const isUnset = choice === "inherit" || (choice === "none" && !above);
    updateSpec(tab.id, { auth: isUnset ? undefined : (typed[choice] ?? KINDS[choice].blank) });
  }

  function change(before: AuthSettings, field: string, value: string | number | undefined): void {
    const entries = Object.entries({ ...before, [field]: value });
    const kept = entries.filter(([key, item]) => item || key in KINDS[before.type].blank);
    updateSpec(tab.id, { auth: Object.fromEntries(kept) as AuthSettings });
  }
</script>

<div class="sheet">
  <Field label="Auth type" {...own && inheritanceOf(tab, "auth", above && KINDS[above.type].label)}>
    {#snippet children(id)}
      <Select
        {id}
        options={choices}
        value={own?.type ?? (above ? "inherit" : "none")}
        onValue={choose}
      />
    {/snippet}
  </Field>
  {#if isOverridden}<p>The metadata has its own <code>{name}</code>, which is sent instead.</p>{/if}
  {#if own}
    {#each fieldsOf(own) as field (`${own.type}.${field.name}`)}
      <AuthInput
        {field}
        value={(own as Record<string, string | number | undefined>)[field.name]}
        onValue={(value) => change(own, field.name, value)}
      />
    {/each}
  {:else if above}
    <InheritedAuth onOverride={() => updateSpec(tab.id, { auth: above })} />
  {/if}
  {#if auth?.type === "oauth2" || auth?.type === "command"}
    {#key auth.type}
      <TokenActions
        {tab}
        inBrowser={auth.type === "oauth2" && auth.grant === "authorization-code"}
      />
    {/key}
  {:else if !auth || auth.type === "none"}
    <p class="muted">
      Auth goes with every call, and with reflection. A client certificate is set at the address's
      TLS badge.
    </p>
  {/if}
</div>
