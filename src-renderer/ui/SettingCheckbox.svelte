<!-- A request's switch, which may also be taken from a variable. -->
<script lang="ts">
  import Braces from "@lucide/svelte/icons/braces";
  import Checkbox from "./Checkbox.svelte";
  import IconButton from "./IconButton.svelte";
  import { askForVariable, variableIn } from "./variable-input.ts";

  interface Props {
    checked: boolean;
    label: string;
    /** False where there are no variables. */
    variable?: boolean;
    onValue: (checked: boolean) => void;
  }

  const { checked, label, variable = true, onValue }: Props = $props();
  const current = $derived(variableIn(checked));

  async function choose(): Promise<void> {
    const text = await askForVariable("true or false", current);
    if (text !== undefined) onValue(text as unknown as boolean);
  }
</script>

<div class="line">
  <Checkbox {checked} {label} {onValue} />
  {#if current}<code>{current}</code>{/if}
  {#if variable}<IconButton icon={Braces} label="From a variable…" onclick={choose} />{/if}
</div>
