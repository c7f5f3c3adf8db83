<script lang="ts">
  import { DEFAULT_MAX_MESSAGE_BYTES, MIB } from "#main/core/limits.ts";
  import type { BodyFormat } from "#main/core/settings.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import Field from "../../ui/Field.svelte";
  import Select from "../../ui/Select.svelte";
  import { latest } from "../editor/body.ts";
  import { inheritanceOf } from "../../state/inheritance.ts";
  import { inheritedSettings } from "../../state/scope.ts";
  import { preferences } from "../../state/preferences.ts";
  import AmountField from "../../ui/AmountField.svelte";
  import { variableIn } from "../../ui/variable-input.ts";
  import { changeFormat } from "./format.ts";

  const { tab: given }: { tab: RequestTab } = $props();
  const tab = $derived(latest(given));

  const FORMATS: Record<BodyFormat, { label: string; help: string }> = {
    json: { label: "JSON", help: "ProtoJSON, with comments and trailing commas." },
    text: {
      label: "Text format",
      help: "Protobuf's text format. A line of --- parts a stream's messages.",
    },
    raw: {
      label: "Raw, with no schema",
      help: "Hex, base64, or JSON keyed by field number. Type the method's full name.",
    },
  };
  const FORMAT_OPTIONS = (["json", "text", "raw"] as const).map((value) => ({
    value,
    label: FORMATS[value].label,
  }));
  const COMPRESSIONS = [
    { value: "none", label: "None" },
    { value: "gzip", label: "gzip" },
  ] as const;

  const { spec } = $derived(tab);
  const inherited = $derived(inheritedSettings());
  const inBytes = (size: number): number => (variableIn(size) ? size : Math.ceil(size * MIB));
  const format = $derived(spec.bodyFormat ?? "json");
  const inMiB = (bytes: number): number =>
    variableIn(bytes) ? bytes : Number((bytes / MIB).toPrecision(6));
</script>

<div class="sheet">
  <AmountField
    label="Deadline"
    unit="s"
    help="The call ends with DEADLINE_EXCEEDED after this long."
    {...inheritanceOf(tab, "deadline", `${inherited.deadline} s`)}
    placeholder={String((spec.deadline ?? inherited.deadline) || "None")}
    value={spec.deadline || undefined}
    most={2_000_000}
    onValue={(deadline) => updateSpec(tab.id, { deadline })}
  />
  <Field
    label="Compression"
    help="For the messages that are sent. The server chooses its own."
    {...inheritanceOf(tab, "compression")}
  >
    {#snippet children(id)}
      {@const usual = inherited.compression ?? "none"}
      <div class="narrow">
        <Select
          {id}
          options={COMPRESSIONS}
          variable={tab.origin !== undefined}
          value={spec.compression ?? usual}
          onValue={(chosen) =>
            updateSpec(tab.id, { compression: chosen === usual ? undefined : chosen })}
        />
      </div>
    {/snippet}
  </Field>
  <AmountField
    label="Size limit"
    unit="MiB"
    variableUnit="bytes"
    help="A larger reply ends the call. It counts after decompression."
    {...inheritanceOf(
      tab,
      "maxMessageBytes",
      variableIn(inherited.maxMessageBytes) ?? `${inMiB(inherited.maxMessageBytes ?? 0)} MiB`,
    )}
    placeholder={String(
      inherited.maxMessageBytes
        ? inMiB(inherited.maxMessageBytes)
        : (preferences.state.maxMessageMiB ?? inMiB(DEFAULT_MAX_MESSAGE_BYTES)),
    )}
    value={spec.maxMessageBytes && inMiB(spec.maxMessageBytes)}
    most={2047}
    onValue={(size) => updateSpec(tab.id, { maxMessageBytes: size && inBytes(size) })}
  />
  <Field label="Body format" help={FORMATS[format]?.help}>
    {#snippet children(id)}
      <div class="narrow">
        <Select
          {id}
          options={FORMAT_OPTIONS}
          value={format}
          onValue={(chosen) => changeFormat(tab.id, chosen)}
        />
      </div>
    {/snippet}
  </Field>
</div>

<style>
  .narrow {
    max-width: 16rem;
  }
</style>
