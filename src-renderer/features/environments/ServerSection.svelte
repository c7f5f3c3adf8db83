<script lang="ts">
  import { parseAddress } from "#main/core/connection/address.ts";
  import { toReport } from "#main/core/errors.ts";
  import type { Protocol } from "#main/core/settings.ts";
  import { PROTOCOL_NAMES } from "#main/core/transport/protocols.ts";
  import Field from "../../ui/Field.svelte";
  import Select from "../../ui/Select.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import type { SectionProps } from "./editing.svelte.ts";

  const { own, inherited, onChange }: SectionProps = $props();

  const options = (Object.keys(PROTOCOL_NAMES) as Protocol[]).map((value) => ({
    value,
    label: PROTOCOL_NAMES[value],
  }));
  const usual = $derived(inherited.protocol ?? "grpc");
  let typing = $state(false);
  const fault = $derived.by(() => {
    try {
      if (!typing && own.address && !own.address.includes("{{")) parseAddress(own.address, own.tls);
      return undefined;
    } catch (error) {
      const { message, fix = "" } = toReport(error);
      return `${message} ${fix}`;
    }
  });
</script>

<div class="server">
  <Field label="Protocol">
    {#snippet children(id)}
      <Select
        {id}
        {options}
        variable
        value={own.protocol ?? usual}
        onValue={(chosen) => onChange({ protocol: chosen === usual ? undefined : chosen })}
      />
    {/snippet}
  </Field>
  <Field label="Address" error={fault}>
    {#snippet children(id)}
      <TextInput
        {id}
        mono
        placeholder={inherited.address ?? "host:port"}
        invalid={fault !== undefined}
        value={own.address}
        onValue={(address) => ((typing = true), onChange({ address: address || undefined }))}
        onchange={() => (typing = false)}
      />
    {/snippet}
  </Field>
</div>

<style>
  .server {
    display: grid;
    grid-template-columns: 10rem minmax(0, 1fr);
    gap: 0.7rem;
  }
</style>
