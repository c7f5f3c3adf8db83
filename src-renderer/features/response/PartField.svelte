<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import type { ErrorReport } from "#main/core/errors.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import { completeExpression } from "../../state/completion.ts";
  import CompletingInput from "../../ui/CompletingInput.svelte";
  import IconButton from "../../ui/IconButton.svelte";

  interface Props {
    tab: RequestTab;
    fault: ErrorReport | undefined;
    onOpen: () => void;
    onClose: () => void;
  }

  const { tab, fault, onOpen, onClose }: Props = $props();
  const id = $props.id();
  const note = $derived(
    fault
      ? `Shown whole. ${fault.message} ${fault.fix ?? ""}`
      : "CEL over the message. It is kept with the request.",
  );
  let element = $state<HTMLInputElement>();

  export function focus(): void {
    element?.focus();
  }
</script>

<div class="part">
  <div class="line">
    <CompletingInput
      bind:element
      class="grow"
      mono
      label="Part to show"
      placeholder="message.items.map(x, x.id)"
      value={tab.spec.show?.replaceAll("\n", " ") ?? ""}
      aria-describedby={id}
      complete={(before) => completeExpression(before, "part")}
      onValue={(text) => (onOpen(), updateSpec(tab.id, { show: text || undefined }))}
      onkeydown={(event) => event.key === "Escape" && !tab.spec.show && onClose()}
    />
    <IconButton icon={X} label="Show the whole message" onclick={onClose} />
  </div>
  <!-- It keeps its height, so that the message below stays put as one types. -->
  <p {id} class={["truncate", { fault }]} title={note}>{note}</p>
</div>

<style>
  .part {
    flex: none;
    padding: 0.5rem 0.4rem 0 0.9rem;
  }
  .line {
    gap: 0.3rem;
  }
  p {
    margin-top: 0.2rem;
    color: var(--muted);
    font-size: var(--small);
  }
  .fault {
    color: var(--danger);
  }
</style>
