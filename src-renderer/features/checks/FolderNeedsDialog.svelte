<script lang="ts">
  import { type ErrorReport, toReport } from "#main/core/errors.ts";
  import { engine } from "../../bridge/engine.ts";
  import { workspace } from "../../state/workspace.ts";
  import Button from "../../ui/Button.svelte";
  import Dialog from "../../ui/Dialog.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import NeedsList from "./NeedsList.svelte";

  const { path, name, onDone }: { path: string; name: string; onDone: () => void } = $props();

  const { root = "" } = workspace.getState();
  const saved = query((signal) => engine.workspace.folderNeeds({ root, path }, { signal }));
  let needs = $derived(saved.value ?? []);
  let error = $derived.by<ErrorReport | undefined>(() => (void needs, saved.error));

  async function submit(): Promise<void> {
    if (!saved.value) return;
    try {
      await engine.workspace.setFolderNeeds({ root, path, needs });
      onDone();
    } catch (thrown) {
      error = toReport(thrown);
    }
  }
</script>

<Dialog title="Needs of {name}" onClose={() => onDone()} onSubmit={submit}>
  <p class="muted">
    These requests run once before any request in the folder, such as a login. One of them may lie
    in the folder itself.
  </p>
  {#if saved.value}<NeedsList {needs} owner={path} onValue={(list) => (needs = list)} />{/if}
  {#if error}<ErrorCard {error} />{/if}
  {#snippet actions()}
    <Button onclick={() => onDone()}>Cancel</Button>
    <Button type="submit" variant="primary" disabled={!saved.value}>Save</Button>
  {/snippet}
</Dialog>
