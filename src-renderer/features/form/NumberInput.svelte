<script lang="ts">
  import { JSON_NUMBER } from "#main/core/codec/body/syntax/json.ts";
  import TextInput from "../../ui/TextInput.svelte";
  import type { InputProps } from "./form.ts";
  import { setText, textOf, unsetWhenEmpty } from "./spot.ts";

  const { spot, shape, ...rest }: InputProps<"number"> = $props();

  /** The digits go into the text as they are typed, so none is rounded. */
  function write(typed: string): void {
    const text = typed.trim();
    const isQuoted = shape.quoted && spot.node?.kind !== "number";
    if (JSON_NUMBER.test(text) && !isQuoted) spot.set(text);
    else setText(spot, text);
  }
</script>

<TextInput
  mono
  {...rest}
  title={shape.range}
  value={textOf(spot)}
  {...unsetWhenEmpty(() => spot, write)}
/>
