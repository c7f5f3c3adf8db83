<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import Layers from "@lucide/svelte/icons/layers";
  import { workspace } from "../../state/workspace.ts";
  import { labelColor } from "../../ui/label-colors.ts";

  const name = $derived(workspace.state.environment ?? "No environment");
  const color = $derived(
    labelColor(workspace.state.view?.environments.find((one) => one.name === name)?.color),
  );

  async function open({ currentTarget }: MouseEvent): Promise<void> {
    (await import("./actions.ts")).showSwitcher(currentTarget as Element);
  }
</script>

<button
  type="button"
  class={["line", { muted: !workspace.state.environment }]}
  aria-label="Environment: {name}"
  aria-haspopup="menu"
  data-environment
  onclick={open}
>
  <Layers {color} /><span class="truncate">{name}</span><ChevronDown />
</button>

<style>
  button {
    flex: none;
    align-self: center;
    gap: 0.45rem;
    max-width: 16rem;
    height: 2.1rem;
    margin-inline: 0.4rem;
    padding-inline: 0.6rem;
    border-radius: var(--radius);
  }
  button:hover {
    background: var(--surface-hover);
  }
</style>
