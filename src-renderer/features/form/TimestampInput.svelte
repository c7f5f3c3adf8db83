<script lang="ts">
  import Calendar from "@lucide/svelte/icons/calendar";
  import {
    guessTimestamp,
    readTimestamp,
    timestampText,
  } from "#main/core/codec/body/syntax/time.ts";
  import Button from "../../ui/Button.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import PickerInput from "./PickerInput.svelte";
  import type { InputProps } from "./form.ts";
  import { setText, textOf } from "./spot.ts";

  const given: InputProps<"Timestamp"> = $props();

  const { spot } = $derived(given);
  const time = $derived(readTimestamp(textOf(spot)));
  const inUtc = $derived(time && timestampText({ seconds: time.seconds, nanos: 0 })?.slice(0, -1));

  function pick(typed: string): void {
    const text = guessTimestamp(typed);
    if (text) setText(spot, text);
  }

  function fromNow(days: number): void {
    pick(String(Math.floor(Date.now() / 1000) + days * 86_400));
  }
</script>

<PickerInput {...given} icon={Calendar} title="Pick a time">
  <TextInput
    type="datetime-local"
    step="1"
    max="9999-12-31T23:59:59"
    label="Date and time in UTC"
    value={inUtc}
    onValue={pick}
  >
    <span class="muted">UTC</span>
  </TextInput>
  {#if time}<p class="muted">{new Date(time.seconds * 1000).toLocaleString()} on your clock</p>{/if}
  <div class="line">
    <Button onclick={() => fromNow(-1)}>Yesterday</Button>
    <Button onclick={() => fromNow(0)}>Now</Button>
    <Button onclick={() => fromNow(1)}>Tomorrow</Button>
  </div>
</PickerInput>
