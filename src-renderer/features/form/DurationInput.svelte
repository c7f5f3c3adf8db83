<script lang="ts">
  import Timer from "@lucide/svelte/icons/timer";
  import { guessDuration, readDuration, SECONDS_IN } from "#main/core/codec/body/syntax/time.ts";
  import Select from "../../ui/Select.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import PickerInput from "./PickerInput.svelte";
  import type { InputProps } from "./form.ts";
  import { setText, textOf } from "./spot.ts";

  const given: InputProps<"Duration"> = $props();

  const UNITS = Object.entries({
    ms: "milliseconds",
    s: "seconds",
    m: "minutes",
    h: "hours",
    d: "days",
  }).map(([value, label]) => ({ value, label }));

  const { spot } = $derived(given);
  /** As picked, for as long as the field holds what that gave. */
  let draft = $state.raw<{ amount: string; unit: string; text: string }>();
  const { amount, unit } = $derived(
    draft?.text === textOf(spot) ? draft : inLargestUnit(textOf(spot)),
  );

  function inLargestUnit(text: string): { amount: string; unit: string } {
    const time = readDuration(text);
    if (!time) return { amount: "", unit: "s" };
    const fits = (name: string): boolean =>
      time.nanos === 0 && time.seconds !== 0 && time.seconds % (SECONDS_IN[name] ?? 1) === 0;
    const largest = ["d", "h", "m"].find(fits);
    return largest
      ? { amount: String(time.seconds / (SECONDS_IN[largest] ?? 1)), unit: largest }
      : { amount: text.slice(0, -1), unit: "s" };
  }

  function pick(typed: string, chosen: string): void {
    const text = guessDuration(typed + chosen);
    if (text) setText(spot, text);
    draft = { amount: typed, unit: chosen, text: textOf(spot) };
  }
</script>

<PickerInput {...given} icon={Timer} title="Pick a duration">
  <div class="line">
    <TextInput
      mono
      autofocus
      class="grow"
      label="Amount"
      inputmode="decimal"
      value={amount}
      onValue={(typed) => pick(typed, unit)}
    />
    <Select label="Unit" options={UNITS} value={unit} onValue={(chosen) => pick(amount, chosen)} />
  </div>
</PickerInput>
