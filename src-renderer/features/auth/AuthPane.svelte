<script lang="ts">
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import { effectiveSettings } from "../../state/connection.ts";
  import { inheritanceOf } from "../../state/inheritance.ts";
  import { activeScope, originOf } from "../../state/scope.ts";
  import AuthForm from "./AuthForm.svelte";
  import { KINDS } from "./forms.ts";
  import InheritedAuth from "./InheritedAuth.svelte";
  import TokenActions from "./TokenActions.svelte";

  const { tab }: { tab: RequestTab } = $props();

  const own = $derived(tab.spec.auth);
  const above = $derived(activeScope.state.inherited.auth);
  const { auth, metadata = [] } = $derived(effectiveSettings(tab));
  const name = $derived(
    auth?.type === "api-key" ? auth.name.trim().toLowerCase() : "authorization",
  );
  const isOverridden = $derived(
    auth &&
      auth.type !== "none" &&
      metadata.some((entry) => !entry.disabled && entry.name.trim().toLowerCase() === name),
  );
</script>

<div class="sheet">
  <AuthForm
    {own}
    {above}
    origin={originOf("auth")}
    {...own && inheritanceOf(tab, "auth", above && KINDS[above.type].label)}
    onChange={(changed) => updateSpec(tab.id, { auth: changed })}
  />
  {#if isOverridden}<p>The metadata has its own <code>{name}</code>, which is sent instead.</p>{/if}
  {#if !own && above}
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
