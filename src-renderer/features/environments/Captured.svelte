<script lang="ts">
  import { MASK } from "#main/core/workspace/variables/credentials.ts";
  import { engine } from "../../bridge/engine.ts";
  import Button from "../../ui/Button.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import MetadataTable from "../../ui/MetadataTable.svelte";
  import { refreshScope } from "../../state/scope.ts";

  const { root, environment }: { root: string; environment: string | undefined } = $props();

  const origin = $derived({ workspace: root, environment });
  const scope = query((signal) => engine.workspace.scope({ origin }, { signal }));
  const captured = $derived(
    scope.value?.variables.filter(
      ({ source, awaitedFrom }) => source === "capture" && !awaitedFrom,
    ) ?? [],
  );

  async function clear(): Promise<void> {
    await engine.workspace.clearCaptured(origin);
    scope.refresh();
    refreshScope();
  }
</script>

{#if captured.length > 0}
  <section>
    <div class="line">
      <div class="grow">
        <h3>Captured from replies</h3>
        <p class="muted">These win over the values above, until Wirecall quits.</p>
      </div>
      <Button onclick={clear}>Clear</Button>
    </div>
    <MetadataTable
      label="Captured values"
      entries={captured.map(({ name, value }) => ({ name, value: value ?? MASK }))}
    />
  </section>
{/if}
