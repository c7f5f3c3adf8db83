<script lang="ts">
  import { treeOf } from "../editor/body.ts";
  import { getForm, type InputProps } from "./form.ts";
  import { sourceOf } from "./spot.ts";
  import TextBox from "./TextBox.svelte";

  const {
    spot,
    label,
    id,
    invalid,
    onFocus,
  }: Omit<InputProps, "shape"> & { onFocus?: (has: boolean) => void } = $props();

  const form = getForm();
  const source = $derived(spot.node ? sourceOf(form, spot.node) : "null");
  /** Text that is not one value stays out of the body, where it would take the form away. */
  let draft = $state.raw<{ text: string; source: string; problem?: string }>();
  const typed = $derived(draft?.source === source ? draft : undefined);

  function type(text: string): void {
    const { roots, faults, comments } = treeOf(text, "json");
    const [root, more] = roots;
    const isAlone =
      root && !more && comments.every(({ start }) => start > root.start && start < root.end);
    const problem = faults[0]?.message ?? (isAlone ? undefined : "Write one JSON value.");
    if (root && !problem) spot.set(text.slice(root.start, root.end));
    draft = { text, source, problem };
  }
</script>

<TextBox
  {label}
  {id}
  {onFocus}
  invalid={invalid || !!typed?.problem}
  value={typed?.text ?? source}
  onValue={type}
>
  <span class="muted">JSON</span>
</TextBox>
{#if typed?.problem}<p role="alert">{typed.problem} The body keeps its last value.</p>{/if}

<style>
  p {
    color: var(--danger);
  }
</style>
