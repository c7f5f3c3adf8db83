<script lang="ts">
  import Search from "@lucide/svelte/icons/search";
  import { engine } from "../../bridge/engine.ts";
  import Popover from "../../ui/Popover.svelte";
  import TypeSearch from "../palette/TypeSearch.svelte";
  import Faults from "./Faults.svelte";
  import Fields from "./Fields.svelte";
  import { getForm, type InputProps } from "./form.ts";
  import RawInput from "./RawInput.svelte";
  import { fieldSpot, textOf } from "./spot.ts";

  const { spot, label, id }: InputProps<"Any"> = $props();

  const form = getForm();
  const url = $derived(fieldSpot(form, spot, ["@type"]));
  const typeName = $derived(textOf(url).split("/").at(-1) ?? "");
  const shape = $derived(/^[\w.]+$/.test(typeName) ? form.shapeOf(typeName) : null);
  const hasContent = $derived(spot.node?.kind === "object" && spot.node.members.length > 0);

  let anchor = $state<Element>();

  async function choose(name: string): Promise<void> {
    anchor = undefined;
    if (name === typeName) return;
    const value = (await engine.editor.shapes({ request: form.request, typeName: name }))[name]
      ?.value;
    const content = value && value.kind !== "message" ? `,\n  "value": ${value.zero}` : "";
    spot.set(`{\n  "@type": "type.googleapis.com/${name}"${content}\n}`);
  }
</script>

<button
  {id}
  type="button"
  class="control"
  aria-haspopup="dialog"
  onclick={(event) => (anchor = event.currentTarget)}
>
  <span class={["mono grow truncate", { muted: !typeName }]}>{typeName || "Choose a type"}</span>
  <Search class="muted" />
</button>
{#if anchor}
  <Popover {anchor} label="Choose a type" onClose={() => (anchor = undefined)}>
    <TypeSearch request={form.request} onChoose={choose} />
  </Popover>
{/if}
<Faults path={url.path} />
{#if shape?.value.kind === "message"}
  <div class="card"><Fields {spot} {typeName} except="@type" /></div>
{:else if shape}
  {@const value = fieldSpot(form, spot, ["value"], true)}
  <form.Input spot={{ ...value, isField: false }} shape={shape.value} label="{label} value" />
  <Faults path={value.path} />
{:else if shape === null && hasContent}
  <RawInput {spot} {label} />
{/if}

<style>
  button {
    text-align: left;
  }
  .card {
    padding: 0.7rem 0.9rem 0.9rem;
  }
</style>
