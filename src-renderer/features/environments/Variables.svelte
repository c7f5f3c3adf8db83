<script lang="ts">
  import type { VariableEdit } from "#main/core/workspace/environments.ts";
  import { engine } from "../../bridge/engine.ts";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import { refreshScope } from "../../state/scope.ts";
  import { workspace } from "../../state/workspace.ts";
  import { dismissTopic, showFailure } from "../../ui/toasts.ts";
  import NewVariable from "./NewVariable.svelte";
  import VariableRow from "./VariableRow.svelte";

  interface Props {
    place: { root: string; file: string };
    /** For a folder, which holds no secrets. */
    plainOnly?: boolean;
  }

  const { place, plainOnly }: Props = $props();

  const TOPIC = "variable";

  const variables = query((signal) => {
    void workspace.state.view;
    return engine.workspace.variablesIn(place, { signal });
  });

  async function change(from: string | undefined, to: VariableEdit | undefined): Promise<void> {
    try {
      dismissTopic(TOPIC);
      await engine.workspace.changeVariable({ ...place, from, to });
    } catch (error) {
      showFailure(error, TOPIC);
      throw error;
    } finally {
      variables.refresh();
      refreshScope();
    }
  }
</script>

{#if variables.error}
  <ErrorCard error={variables.error} />
{:else if variables.value}
  <div class={["variables", { plainOnly }]}>
    {#each variables.value as variable (variable.name)}
      <VariableRow {variable} {plainOnly} onChange={change} />
    {/each}
    <NewVariable {plainOnly} onAdd={(to) => change(undefined, to)} />
  </div>
  <p class="muted">
    Write <code>{"{{name}}"}</code> in any setting, a body or a check.
    {#if plainOnly}
      A secret belongs to an environment, and a value here can use it.
    {:else}
      The file holds only a secret's name, or the command that prints it. In CI,
      <code>api_key</code> comes from <code>API_KEY</code>, in the process or in <code>.env</code>.
      A command named <code>WIRECALL_PASSPHRASE</code> unlocks a private key.
    {/if}
  </p>
{/if}

<style>
  .variables {
    display: grid;
    grid-template-columns: minmax(0, 1fr) minmax(0, 2fr) auto auto auto;
    align-items: center;
    gap: 0.5rem 0.7rem;
  }
  .plainOnly {
    grid-template-columns: minmax(0, 1fr) minmax(0, 2fr) auto;
  }
</style>
