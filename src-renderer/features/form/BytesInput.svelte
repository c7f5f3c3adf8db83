<script lang="ts">
  import FileUp from "@lucide/svelte/icons/file-up";
  import { WirecallError } from "#main/core/errors.ts";
  import { formatBytes, MAX_WORKSPACE_FILE_BYTES } from "#main/core/limits.ts";
  import IconButton from "../../ui/IconButton.svelte";
  import Select from "../../ui/Select.svelte";
  import { fromBase64, fromHex, toBase64, toHex } from "../editor/bytes.ts";
  import type { InputProps } from "./form.ts";
  import { setText, textOf } from "./spot.ts";
  import TextBox from "./TextBox.svelte";

  const { spot, label, id, placeholder, invalid }: InputProps<"bytes"> = $props();

  /** The bytes go into the body as base64, which must still fit a workspace file. */
  const LARGEST_FILE = MAX_WORKSPACE_FILE_BYTES / 2;
  const LONGEST_DECODED = 100_000;
  const MODES = (["base64", "hex", "text"] as const).map((value) => ({ value, label: value }));

  let wanted = $state<"base64" | "hex" | "text">("base64");
  let picker: HTMLInputElement;
  const base64 = $derived(textOf(spot));
  const bytes = $derived(
    wanted === "base64" || base64.length > LONGEST_DECODED ? undefined : fromBase64(base64),
  );
  const decoded = $derived(bytes && (wanted === "hex" ? toHex(bytes) : asText(bytes)));
  const mode = $derived(decoded === undefined ? "base64" : wanted);
  /** Hex as typed, for as long as the bytes are those that it left. */
  let draft = $state.raw<{ text: string; base64: string; isValid: boolean }>();
  const typed = $derived(mode === "hex" && draft?.base64 === base64 ? draft : undefined);

  function asText(content: Uint8Array): string | undefined {
    try {
      return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(content);
    } catch {
      return undefined;
    }
  }

  function type(text: string): void {
    if (mode === "base64") {
      wanted = "base64";
      return setText(spot, text.replace(/\s/g, ""));
    }
    const content = mode === "hex" ? fromHex(text) : new TextEncoder().encode(text);
    if (content) setText(spot, toBase64(content));
    draft = mode === "hex" ? { text, base64, isValid: content !== undefined } : undefined;
  }

  async function readFile(): Promise<void> {
    const file = picker.files?.[0];
    picker.value = "";
    if (!file) return;
    if (file.size > LARGEST_FILE) {
      throw new WirecallError(
        "limit",
        `${file.name} is over the limit of ${formatBytes(LARGEST_FILE)} for a file in the form.`,
      );
    }
    const content = new Uint8Array(await file.arrayBuffer());
    setText(spot, toBase64(content));
  }
</script>

<TextBox
  {label}
  {id}
  {placeholder}
  invalid={invalid || typed?.isValid === false}
  value={typed?.text ?? decoded ?? base64}
  onValue={type}
>
  <div class="line tools">
    <Select
      bare
      label="Show bytes as"
      options={MODES}
      value={wanted}
      onValue={(chosen) => (wanted = chosen)}
    />
    <IconButton icon={FileUp} label="Read a file" onclick={() => picker.click()} />
    <input type="file" hidden bind:this={picker} onchange={readFile} />
  </div>
</TextBox>
{#if typed?.isValid === false}
  <p class="fault" role="alert">Hex has two digits for each byte. The body keeps its last value.</p>
{:else if mode !== wanted}
  <p class="muted">This cannot be shown as {wanted}, so it stays base64.</p>
{/if}

<style>
  .tools {
    flex: none;
    gap: 0;
    margin-right: -0.6rem;
  }
  .fault {
    color: var(--danger);
  }
</style>
