<script lang="ts">
  import { holdsDefaults } from "#main/core/workspace/files/layout.ts";
  import { describeReport } from "#main/core/workspace/run-result.ts";
  import { removeTab, type RequestTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import Notice from "../../ui/Notice.svelte";
  import { activeSchema, reloadSchema } from "../../state/schema.ts";
  import { showDialog } from "./dialogs.ts";
  import { openWorkspace } from "./opening.ts";
  import { saveTab } from "./saving.ts";
  import { activeScope, describeFile } from "../../state/scope.ts";
  import { folderName, onDisk, workspace } from "../../state/workspace.ts";

  const { tab }: { tab: RequestTab } = $props();

  const { workspace: root = "", file: path } = $derived(
    tab.origin ?? { file: undefined, workspace: undefined },
  );
  const file = $derived(onDisk.state[tab.id]);
  const problem = $derived(file?.type === "broken" ? file.error : activeScope.state.problem);
  const isDefaults = $derived(holdsDefaults(path ?? ""));
  const schemaFault = $derived.by(() => {
    const { code = "", message } = activeSchema.state.error ?? {};
    if (!tab.spec.method || !["trust", "file", "schema"].includes(code)) return undefined;
    return code === "trust" ? "Its schema waits for your trust in the workspace." : message;
  });
  const compare = (): unknown =>
    showDialog(() => import("./ConflictDialog.svelte"), { id: tab.id });
</script>

<div class="notices">
  {#if problem}
    {@const [title, fix] = describeReport(problem)}
    <Notice tone="danger" {title}>
      <p>{fix} Wirecall leaves the file as it is until then.</p>
    </Notice>
  {:else if file?.type === "missing"}
    <Notice title="{path} is no longer on disk.">
      {#snippet actions()}
        {#if !isDefaults}<Button onclick={() => saveTab(tab.id)}>Save it again</Button>{/if}
        <Button onclick={() => removeTab(tab.id)}>Close the tab</Button>
      {/snippet}
    </Notice>
  {:else if file?.type === "saved" && file.revision !== tab.revision}
    <Notice title="{path} has changed on disk, and you have changed it here too.">
      {#snippet actions()}<Button onclick={compare}>Compare and choose…</Button>{/snippet}
    </Notice>
  {:else if file?.type === "saved" && file.warnings.length > 0}
    <Notice>
      {#each file.warnings.slice(0, 3) as warning, at (at)}<p>
          {describeReport(warning).join(" ")}
        </p>{/each}
    </Notice>
  {/if}
  {#if schemaFault && !problem}
    <p class="line">
      <span class="truncate" title={schemaFault}>The body is not checked. {schemaFault}</span>
      <Button variant="link" onclick={reloadSchema}>
        {activeSchema.state.error?.code === "trust" ? "Review…" : "Try again"}
      </Button>
    </p>
  {/if}
  {#if workspace.state.settled && root !== workspace.state.root}
    <p class="line muted">
      <span class="truncate" title={root}>
        This tab belongs to the workspace {folderName(root)}{tab.origin?.environment
          ? `, in ${tab.origin.environment}`
          : ""}.
      </span>
      <Button variant="link" onclick={() => openWorkspace(root)}>Open it</Button>
    </p>
  {:else if isDefaults}
    <p class="muted">
      Requests in {describeFile(path ?? "")} inherit what you set here. It is saved in {path}.
    </p>
  {/if}
</div>

<style>
  .notices:has(> :global(*)) {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.6rem;
    max-height: 40%;
    padding: 0.6rem 0.9rem;
    overflow: auto;
    border-bottom: 1px solid var(--border);
  }
</style>
