<script lang="ts">
  import type { FieldShape, ValueShape } from "#main/core/codec/body/assist/shape.ts";
  import { bytesFormOf } from "#main/core/codec/body/syntax/bytes-forms.ts";
  import type { Node } from "#main/core/codec/body/syntax/tree.ts";
  import AnyInput from "./AnyInput.svelte";
  import BytesInput from "./BytesInput.svelte";
  import ChoiceInput from "./ChoiceInput.svelte";
  import DurationInput from "./DurationInput.svelte";
  import { getForm, type InputProps } from "./form.ts";
  import JsonInput from "./JsonInput.svelte";
  import MaskInput from "./MaskInput.svelte";
  import MessageInput from "./MessageInput.svelte";
  import NumberInput from "./NumberInput.svelte";
  import RawInput from "./RawInput.svelte";
  import { setText, textOf } from "./spot.ts";
  import TextBox from "./TextBox.svelte";
  import TimestampInput from "./TimestampInput.svelte";

  const { shape, siblings = [], ...given }: InputProps & { siblings?: FieldShape[] } = $props();

  const TEXT: Node["kind"][] = ["string", "variable"];
  /** What each input can show. Anything else is shown as its JSON, so that it is never lost. */
  const SHOWS: Record<ValueShape["kind"], Node["kind"][]> = {
    string: TEXT,
    bytes: TEXT,
    Timestamp: TEXT,
    Duration: TEXT,
    FieldMask: TEXT,
    number: ["number", ...TEXT],
    enum: ["number", "word", ...TEXT],
    bool: ["word"],
    message: ["object"],
    Any: ["object"],
    Struct: ["object"],
    ListValue: ["array"],
    Value: ["string", "number", "word", "object", "array"],
  };

  const form = getForm();
  const { spot } = $derived(given);
  /** An input stays while it has the focus, even if what is typed would now suit another. */
  let keepsRaw = $state(false);
  const isBytesForm = $derived(shape.kind === "bytes" && bytesFormOf(spot.node) !== undefined);
  const fits = $derived(
    spot.node === undefined || isBytesForm || SHOWS[shape.kind].includes(spot.node.kind),
  );
  const invalid = $derived(form.faultsAt(spot.path).some(({ level }) => level === "error"));
  const shared = $derived({ ...given, invalid });
</script>

{#if !fits || keepsRaw}
  <RawInput {...shared} onFocus={(has) => (keepsRaw = has)} />
{:else if shape.kind === "string"}
  <TextBox {...shared} value={textOf(spot)} onValue={(text) => setText(spot, text)} />
{:else if shape.kind === "number"}
  <NumberInput {...shared} {shape} />
{:else if shape.kind === "enum" || shape.kind === "bool"}
  <ChoiceInput {...shared} {shape} />
{:else if shape.kind === "bytes"}
  <BytesInput {...shared} {shape} />
{:else if shape.kind === "message"}
  <MessageInput {...shared} {shape} />
{:else if shape.kind === "Timestamp"}
  <TimestampInput {...shared} {shape} />
{:else if shape.kind === "Duration"}
  <DurationInput {...shared} {shape} />
{:else if shape.kind === "FieldMask"}
  <MaskInput {...shared} {shape} {siblings} />
{:else if shape.kind === "Any"}
  <AnyInput {...shared} {shape} />
{:else}
  <JsonInput {...shared} {shape} />
{/if}
